using Admission.V1;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>
/// One Exchange stream. It reads and runs new batches while earlier ones are still being stored, and writes the responses in the order
/// of the requests.
/// </summary>
/// <remarks>
/// To bound memory, the batches are counted in windows. When a window is full, reading pauses until the window before it has been
/// answered. So at most about two windows are unanswered, and HTTP/2 flow control holds back a caller that sends more.
/// </remarks>
/// <param name="shutdown">Ends the stream, once all that has been read is answered.</param>
internal sealed class ExchangeCall(
    DomainRouter router,
    StreamAuthorization authorization,
    CallContext call,
    IServerStreamWriter<IWireResponse> responses,
    CancellationToken shutdown) : IDisposable
{
    private const int MaxWindowWeight = 4096;
    private const int MaxWindowBytes = 512 * 1024;

    /// <summary>It is cancelled by a shutdown, and when a batch fails or its response cannot be written.</summary>
    private readonly CancellationTokenSource _stopReading = CancellationTokenSource.CreateLinkedTokenSource(shutdown);

    /// <summary>It ends when every batch that has been read so far is answered.</summary>
    private Task _allAnswered = Task.CompletedTask;
    private Task _previousWindowAnswered = Task.CompletedTask;
    private int _windowWeight;
    private int _windowBytes;

    public async Task RunAsync(IAsyncStreamReader<ReceivedBatch> requests)
    {
        try
        {
            while (!_stopReading.IsCancellationRequested)
            {
                // gRPC does not cancel a read for our token. So only the wait is cancelled, and the read ends with the call.
                var hasBatch = await requests.MoveNext(CancellationToken.None).WaitAsync(_stopReading.Token);
                if (!hasBatch)
                {
                    break;
                }

                await StartBatchAsync(requests.Current);
            }
        }
        catch (OperationCanceledException) when (_stopReading.IsCancellationRequested)
        {
            // The cause is thrown below: the failure of a batch by the await, and a shutdown after it.
        }
        finally
        {
            await _allAnswered;
        }

        if (_stopReading.IsCancellationRequested)
        {
            throw new ApiException(StatusCode.Unavailable, "the server is stopping");
        }
    }

    public void Dispose() => _stopReading.Dispose();

    private static OperationBatch ParseBatch(Domain domain, ExchangeRequest request, CallContext call) =>
        new(BatchParser.Parse(request, domain.Name, call.CallerName), call.Cancellation);

    private static Task<IWireResponse> RunLocallyAsync(Domain domain, ExchangeRequest request, CallContext call) =>
        RunBatchAsync(domain, ParseBatch(domain, request, call));

    private static async Task<IWireResponse> RunBatchAsync(Domain domain, OperationBatch batch)
    {
        await batch.RunAsync(domain);
        batch.ReplaceFailuresWithErrors();
        return batch;
    }

    /// <returns>A task that ends when the next batch may be read.</returns>
    private Task StartBatchAsync(ReceivedBatch received)
    {
        authorization.ReauthorizeIfReloaded();
        var request = received.Request;
        var domain = router.Resolve(request.Domain, call.Http);
        if (!domain.IsHandledLocally)
        {
            // Forwarded batches could overtake each other, so they go one at a time.
            _allAnswered = WriteInOrderAsync(_allAnswered, ForwardAsync(domain, request));
            return _allAnswered;
        }

        var batch = ParseBatch(domain, request, call);
        _allAnswered = WriteInOrderAsync(_allAnswered, RunBatchAsync(domain, batch));
        if (!batch.IsApplied)
        {
            // The batch runs in several turns, and the next one must not come between them.
            return _allAnswered;
        }

        // The batch itself weighs 1, so that empty batches fill a window too.
        _windowWeight += 1 + BatchParser.GetWeight(request);
        _windowBytes += received.Bytes;
        if (_windowWeight <= MaxWindowWeight && _windowBytes <= MaxWindowBytes)
        {
            return Task.CompletedTask;
        }

        var windowToWaitFor = _previousWindowAnswered;
        _previousWindowAnswered = _allAnswered;
        _windowWeight = 0;
        _windowBytes = 0;
        return windowToWaitFor;
    }

    private async Task WriteInOrderAsync(Task earlierAnswered, Task<IWireResponse> pendingResponse)
    {
        try
        {
            await earlierAnswered;
            var response = await pendingResponse;
            await responses.WriteAsync(response, CancellationToken.None);
        }
        catch
        {
            await _stopReading.CancelAsync();
            throw;
        }
    }

    private async Task<IWireResponse> ForwardAsync(Domain domain, ExchangeRequest request)
    {
        var response = await router.RouteAsync(domain, GrpcMethods.ExchangeOneBatch, request, call, RunLocallyAsync);
        if (response is not EncodedResponse fromLeader)
        {
            // This replica became the leader while the batch waited.
            return response;
        }

        // The client is told where the leader is, so that it can go there directly.
        return fromLeader.MergeWith(new ExchangeResponse { Leader = router.FindLeaderUrl(domain) ?? "" });
    }
}
