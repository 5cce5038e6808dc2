using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>One Exchange stream. It reads on while earlier batches are being stored, and answers in order.</summary>
internal sealed class Exchange(Router router, Gate gate, Call call)
{
    // Reading stops while about two windows are unanswered. A window is full at either of these.
    private const int WindowOperations = 4096;
    private const int WindowBytes = 512 * 1024;

    // To the leader, a stream of one batch looks the same as a unary call.
    private static readonly Method<ExchangeRequest, IAnswer> OneBatch =
        Methods.Of<ExchangeRequest, IAnswer>(AdmissionService.Descriptor, IAnswer.Marshaller);

    /// <param name="closing">Ends the stream once all that was read is answered.</param>
    public async Task RunAsync(
        IAsyncStreamReader<ReceivedBatch> requests, IServerStreamWriter<IAnswer> responses, CancellationToken closing)
    {
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(closing);
        var answered = Task.CompletedTask;
        var windowAnswered = Task.CompletedTask;
        var operations = 0;
        var bytes = 0;
        var callers = gate.Callers;
        try
        {
            // gRPC does not give up a read for a token, so the read is left behind, to end with the call.
            while (!reading.IsCancellationRequested && await requests.MoveNext(CancellationToken.None).WaitAsync(reading.Token))
            {
                gate.CheckAgain(call.Http, ref callers);
                var request = requests.Current.Request;
                var domain = router.Find(request.Domain, call.Http);
                if (!domain.AnswersHere)
                {
                    // Batches that are passed on would overtake each other.
                    answered = AnswerAsync(answered, ForwardAsync(domain, request));
                    await answered;
                    continue;
                }

                answered = AnswerAsync(answered, RunAsync(domain, request, call));
                operations += 1 + Batch.WeightOf(request);
                bytes += requests.Current.Bytes;
                if (operations > WindowOperations || bytes > WindowBytes)
                {
                    await windowAnswered;
                    windowAnswered = answered;
                    operations = 0;
                    bytes = 0;
                }
            }
        }
        catch (OperationCanceledException) when (reading.IsCancellationRequested)
        {
            // The cause is thrown below.
        }
        finally
        {
            await answered;
        }

        if (reading.IsCancellationRequested)
        {
            throw new Refusal(StatusCode.Unavailable, "the server is stopping", []);
        }

        async Task AnswerAsync(Task earlier, Task<IAnswer> answer)
        {
            try
            {
                await earlier;
                await responses.WriteAsync(await answer, CancellationToken.None);
            }
            catch
            {
                await reading.CancelAsync();
                throw;
            }
        }
    }

    private static async Task<IAnswer> RunAsync(Domain domain, ExchangeRequest request, Call call)
    {
        var batch = Batch.Of(request, domain.Name, call.Cancel);
        await batch.RunAsync(domain);
        return batch.WithRefusals();
    }

    private async Task<IAnswer> ForwardAsync(Domain domain, ExchangeRequest request)
    {
        var answer = await router.CallAsync(domain, OneBatch, request, call, RunAsync);
        return answer is EncodedAnswer forwarded ? forwarded.With(new ExchangeResponse { Leader = router.LeaderOf(domain) ?? "" }) : answer;
    }
}

/// <summary>Tells open streams that the server has drained.</summary>
internal sealed record Closing(CancellationToken Token);
