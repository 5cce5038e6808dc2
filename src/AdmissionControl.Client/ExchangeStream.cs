using System.Threading.Channels;
using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>One Exchange stream to one server. It sends operations in batches, and matches the answers to them by their order.</summary>
/// <remarks>
/// Operations that arrive while a batch is being sent go in the next batch. When the stream fails, every operation on it fails, and
/// the stream cannot be used again. Retrying is up to <see cref="Connection"/>.
/// </remarks>
internal sealed class ExchangeStream : IDisposable
{
    private const int MaxBatchOperations = 1000;
    private const int MaxBatchBytes = 256 * 1024;
    private const int AnswerTimeoutMs = 3000;
    private const int TimeoutCheckPeriodMs = AnswerTimeoutMs / 10;

    private readonly Channel<PendingOperation> _unsent = Channel.CreateUnbounded<PendingOperation>();

    // The batches that have been sent, oldest first. Operations leave _unsent only under this queue's lock, so that Fail finds
    // each of them in one place or the other.
    private readonly Queue<(long SentMs, List<PendingOperation> Batch)> _unanswered = [];
    private readonly CancellationTokenSource _abort = new();
    private readonly bool _isProbe;
    private volatile RpcException? _failure;

    /// <summary>Starts to connect in the background. Operations may be sent at once.</summary>
    /// <param name="certificateHost">
    /// The name that the server's certificate must have. For a leader it is that of the configured server, not of its own address.
    /// </param>
    /// <param name="isProbe">Whether to begin with an empty batch, to find out if the server answers.</param>
    public ExchangeStream(Uri url, string certificateHost, AdmissionClientOptions options, bool isProbe)
    {
        Url = url;
        _isProbe = isProbe;

        var headers = Transport.CreateHeaders(options);
        Transport.StartWithoutExecutionContext(() => RunAsync(certificateHost, options, headers));
    }

    public Uri Url { get; }

    public bool HasFailed => _failure is not null;

    /// <summary>Whether the server has answered at least one batch.</summary>
    public bool HasAnswered { get; private set; }

    /// <summary>The leader to which the server forwarded the last batch, or null if it did not forward it.</summary>
    public Uri? Leader { get; private set; }

    /// <summary>Queues an operation for the next batch.</summary>
    /// <param name="cancellationToken">
    /// Keeps the operation from being sent, if it has not been yet. It does not complete the task, so the caller must stop waiting.
    /// </param>
    public Task<Outcome> SendAsync(Operation operation, CancellationToken cancellationToken)
    {
        var pending = new PendingOperation(operation, cancellationToken);
        if (_unsent.Writer.TryWrite(pending))
        {
            return pending.Task;
        }

        var error = _failure ?? new RpcException(new Status(StatusCode.Unavailable, "the stream was closed"));
        return Task.FromException<Outcome>(error);
    }

    /// <summary>Takes no more operations, and closes the stream once those that it already has are answered.</summary>
    public void CloseWhenAnswered() => _unsent.Writer.TryComplete();

    public void Dispose() => Fail(new RpcException(new Status(StatusCode.Cancelled, "the client was disposed of")));

    /// <summary>Opens the stream, starts its writer, and reads answers until it ends.</summary>
    private async Task RunAsync(string certificateHost, AdmissionClientOptions options, Metadata? headers)
    {
        // The stream needs no pings, because its watchdog notices a server that has vanished.
        using var channel = Transport.CreateChannel(Url, certificateHost, options, pingPeriod: Timeout.InfiniteTimeSpan);
        using var watchdog = new Timer(_ => FailIfAnswerIsLate(), state: null, TimeoutCheckPeriodMs, TimeoutCheckPeriodMs);
        try
        {
            var client = new AdmissionService.AdmissionServiceClient(channel);
            using var call = client.Exchange(headers, cancellationToken: _abort.Token);

            // The writer is not awaited. If a write fails, the read below fails too, and has the cause.
            _ = WriteBatchesAsync(call.RequestStream, options.Domain ?? "");
            while (await call.ResponseStream.MoveNext(CancellationToken.None).ConfigureAwait(false))
            {
                CompleteOldestBatch(call.ResponseStream.Current);
            }

            throw new RpcException(new Status(StatusCode.Unavailable, "the server ended the stream"));
        }
        catch (Exception error)
        {
            Fail(ToOperationError(error));
        }
    }

    /// <summary>Turns the error that ended the stream into the one that its operations get. UNAVAILABLE makes them retry.</summary>
    private RpcException ToOperationError(Exception error)
    {
        if (error is RpcException rpcError)
        {
            // A stream that had been working ends like this when its token is replaced. The next stream will use the new token.
            var wasInterrupted = HasAnswered && rpcError.StatusCode is StatusCode.Unauthenticated or StatusCode.Cancelled;
            if (!wasInterrupted)
            {
                return rpcError;
            }
        }

        return new RpcException(new Status(StatusCode.Unavailable, error.Message, error));
    }

    private async Task WriteBatchesAsync(IClientStreamWriter<ExchangeRequest> stream, string domain)
    {
        if (_isProbe)
        {
            await stream.WriteAsync(TakeBatch(domain)).ConfigureAwait(false);
        }

        while (await _unsent.Reader.WaitToReadAsync().ConfigureAwait(false))
        {
            await stream.WriteAsync(TakeBatch(domain)).ConfigureAwait(false);
        }

        await stream.CompleteAsync().ConfigureAwait(false);
    }

    /// <summary>Moves the unsent operations, if there are any, into a new unanswered batch.</summary>
    /// <returns>The message that carries the batch.</returns>
    private ExchangeRequest TakeBatch(string domain)
    {
        var request = new ExchangeRequest { Domain = domain };
        lock (_unanswered)
        {
            List<PendingOperation> batch = [];
            var bytes = 0;
            while (batch.Count < MaxBatchOperations && bytes < MaxBatchBytes && _unsent.Reader.TryRead(out var pending))
            {
                if (!pending.CancellationToken.IsCancellationRequested)
                {
                    batch.Add(pending);
                    request.Operations.Add(pending.Operation);
                    bytes += pending.Operation.CalculateSize();
                }
            }

            _unanswered.Enqueue((Environment.TickCount64, batch));
        }

        return request;
    }

    private void CompleteOldestBatch(ExchangeResponse response)
    {
        var leader = Uri.TryCreate(response.Leader, UriKind.Absolute, out var url) ? url : null;
        HasAnswered = true;
        Leader = leader;

        List<PendingOperation> batch;
        lock (_unanswered)
        {
            batch = _unanswered.Dequeue().Batch;
        }

        foreach (var (pending, outcome) in batch.Zip(response.Outcomes))
        {
            if (outcome.Error is { } error)
            {
                pending.TrySetException(new RpcException(new Status((StatusCode)error.Code, error.Message)));
            }
            else
            {
                pending.TrySetResult(outcome);
            }
        }
    }

    /// <summary>Detects a server that is paused, or that has vanished without closing its sockets.</summary>
    private void FailIfAnswerIsLate()
    {
        bool isLate;
        lock (_unanswered)
        {
            isLate = _unanswered.TryPeek(out var oldest) && Environment.TickCount64 - oldest.SentMs > AnswerTimeoutMs;
        }

        if (isLate)
        {
            Fail(new RpcException(new Status(StatusCode.DeadlineExceeded, $"{Url} did not answer in time")));
        }
    }

    /// <summary>Fails every operation, sent or not, and aborts the call. If it is called again, the first error is kept.</summary>
    private void Fail(RpcException error)
    {
        lock (_unanswered)
        {
            _failure ??= error;
            _unsent.Writer.TryComplete();

            while (_unanswered.TryDequeue(out var sent))
            {
                foreach (var pending in sent.Batch)
                {
                    pending.TrySetException(_failure);
                }
            }

            while (_unsent.Reader.TryRead(out var pending))
            {
                pending.TrySetException(_failure);
            }
        }

        _ = _abort.CancelAsync();
    }

    /// <summary>An operation, and the task that completes with its outcome.</summary>
    private sealed class PendingOperation(Operation operation, CancellationToken cancellationToken)
        : TaskCompletionSource<Outcome>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public Operation Operation => operation;

        public CancellationToken CancellationToken => cancellationToken;
    }
}
