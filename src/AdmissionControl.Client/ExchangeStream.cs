using System.Net.Security;
using System.Threading.Channels;
using Admission.V1;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Client;

/// <summary>One Exchange stream. Operations that come while a batch is being sent go in the next. Once it fails, all on it fail.</summary>
internal sealed class ExchangeStream : IDisposable
{
    private const int MostInABatch = 1000;
    private const int MostBytesInABatch = 256 * 1024;
    private const int LongestWaitMs = 3000;

    private readonly Channel<Pending> _unsent = Channel.CreateUnbounded<Pending>();
    private readonly Queue<(long SentMs, List<Pending> Batch)> _unanswered = [];
    private readonly CancellationTokenSource _abort = new();
    private readonly bool _isProbe;
    private volatile RpcException? _failure;

    /// <param name="host">The name that the server's certificate must have, which for a leader is not that of its address.</param>
    /// <param name="isProbe">It begins with an empty batch, to find out whether the server answers.</param>
    public ExchangeStream(Uri url, string host, AdmissionClientOptions options, bool isProbe)
    {
        Url = url;
        _isProbe = isProbe;
        var headers = options.Token is { } token ? new Metadata { { "authorization", $"Bearer {token()}" } } : null;

        // A stream outlives the call that opened it, and must not belong to its trace.
        using var detached = ExecutionContext.IsFlowSuppressed() ? default(AsyncFlowControl?) : ExecutionContext.SuppressFlow();
        _ = Task.Run(() => RunAsync(TlsFor(host, options.Tls ?? new()), headers, options.Domain ?? ""));
    }

    public Uri Url { get; }

    public bool HasFailed => _failure is not null;

    public bool HasAnswered { get; private set; }

    /// <summary>Where the server passed the last batch on to, if it did.</summary>
    public Uri? Leader { get; private set; }

    /// <param name="cancel">Keeps it from being sent, if it has not been.</param>
    public Task<Outcome> SendAsync(Operation operation, CancellationToken cancel)
    {
        var pending = new Pending(operation, cancel);
        return _unsent.Writer.TryWrite(pending)
            ? pending.Task
            : Task.FromException<Outcome>(_failure ?? new RpcException(new Status(StatusCode.Unavailable, "the stream was closed")));
    }

    /// <summary>Closes it once all that was given to it is answered.</summary>
    public void Finish() => _unsent.Writer.TryComplete();

    public void Dispose() => Fail(new RpcException(new Status(StatusCode.Cancelled, "the client was disposed of")));

    private static SslClientAuthenticationOptions TlsFor(string host, SslClientAuthenticationOptions given) => new()
    {
        TargetHost = host,
        CertificateChainPolicy = given.CertificateChainPolicy,
        CertificateRevocationCheckMode = given.CertificateRevocationCheckMode,
        RemoteCertificateValidationCallback = given.RemoteCertificateValidationCallback,
        ClientCertificateContext = given.ClientCertificateContext,
        ClientCertificates = given.ClientCertificates,
        LocalCertificateSelectionCallback = given.LocalCertificateSelectionCallback,
        EnabledSslProtocols = given.EnabledSslProtocols,
        CipherSuitesPolicy = given.CipherSuitesPolicy,
    };

    private async Task RunAsync(SslClientAuthenticationOptions tls, Metadata? headers, string domain)
    {
        // The Host header is what the handler checks a certificate against.
        using var http = new HttpClient(new SocketsHttpHandler { SslOptions = tls, UseProxy = !Url.IsLoopback })
        {
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { Host = tls.TargetHost == Url.IdnHost ? null
                : new UriBuilder(Url) { Host = tls.TargetHost }.Uri.Authority },
        };
        using var channel = GrpcChannel.ForAddress(Url, new GrpcChannelOptions { HttpClient = http, MaxReceiveMessageSize = null });
        using var watchdog = new Timer(_ => FailIfSilent(), null, LongestWaitMs / 10, LongestWaitMs / 10);
        try
        {
            using var call = new AdmissionService.AdmissionServiceClient(channel).Exchange(headers, cancellationToken: _abort.Token);
            _ = WriteAsync(call.RequestStream, domain);
            while (await call.ResponseStream.MoveNext(default).ConfigureAwait(false))
            {
                Deliver(call.ResponseStream.Current);
            }

            throw new RpcException(new Status(StatusCode.Unavailable, "the server ended the stream"));
        }
        catch (Exception error)
        {
            // A token that has been replaced ends a stream that had worked; the next one takes the new token.
            Fail(error is RpcException known && !(HasAnswered && known.StatusCode is StatusCode.Unauthenticated or StatusCode.Cancelled)
                ? known
                : new RpcException(new Status(StatusCode.Unavailable, error.Message, error)));
        }
    }

    // A write that fails also fails the reading, which has the cause.
    private async Task WriteAsync(IClientStreamWriter<ExchangeRequest> stream, string domain)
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

    /// <summary>Moves the operations that wait, if any, into a batch that awaits its answer.</summary>
    private ExchangeRequest TakeBatch(string domain)
    {
        var request = new ExchangeRequest { Domain = domain };
        lock (_unanswered)
        {
            List<Pending> batch = [];
            for (var bytes = 0; batch.Count < MostInABatch && bytes < MostBytesInABatch && _unsent.Reader.TryRead(out var pending);)
            {
                if (!pending.Cancel.IsCancellationRequested)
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

    private void Deliver(ExchangeResponse response)
    {
        (HasAnswered, Leader) = (true, Uri.TryCreate(response.Leader, UriKind.Absolute, out var leader) ? leader : null);
        List<Pending> batch;
        lock (_unanswered)
        {
            batch = _unanswered.Dequeue().Batch;
        }

        foreach (var (pending, outcome) in batch.Zip(response.Outcomes))
        {
            _ = outcome.Error is { } error
                ? pending.TrySetException(new RpcException(new Status((StatusCode)error.Code, error.Message)))
                : pending.TrySetResult(outcome);
        }
    }

    // Notices a server that is paused, or has vanished with its sockets open.
    private void FailIfSilent()
    {
        bool isSilent;
        lock (_unanswered)
        {
            isSilent = _unanswered.TryPeek(out var oldest) && Environment.TickCount64 - oldest.SentMs > LongestWaitMs;
        }

        if (isSilent)
        {
            Fail(new RpcException(new Status(StatusCode.DeadlineExceeded, $"{Url} did not answer in time")));
        }
    }

    private void Fail(RpcException error)
    {
        lock (_unanswered)
        {
            _failure ??= error;
            _unsent.Writer.TryComplete();
            while (_unanswered.TryDequeue(out var sent))
            {
                sent.Batch.ForEach(pending => pending.TrySetException(_failure));
            }

            while (_unsent.Reader.TryRead(out var pending))
            {
                pending.TrySetException(_failure);
            }
        }

        _ = _abort.CancelAsync();
    }

    private sealed class Pending(Operation operation, CancellationToken cancel)
        : TaskCompletionSource<Outcome>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public Operation Operation => operation;

        public CancellationToken Cancel => cancel;
    }
}
