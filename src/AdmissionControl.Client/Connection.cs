using System.Diagnostics;
using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Sends each operation until it is answered or time is up. Every operation given to it must be safe to repeat.</summary>
/// <remarks>
/// All operations share one <see cref="ExchangeStream"/>. When that fails, the next goes to the next of the given servers. If a
/// server says that it forwards to the domain's leader, the connection probes the leader and moves there once it has answered.
/// </remarks>
internal sealed class Connection(Uri[] servers, AdmissionClientOptions options) : IDisposable
{
    public static readonly TimeSpan MaxRetryPause = TimeSpan.FromMilliseconds(200);

    // A leader's own address may be out of reach from here, as a pod's is from outside its cluster, so it is not probed often.
    private static readonly TimeSpan PauseAfterFailedProbe = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private ExchangeStream? _stream;
    private ExchangeStream? _probe;
    private (Uri Url, long Timestamp)? _lastFailedProbe;
    private int _serverIndex = -1;
    private bool _disposed;

    /// <summary>Whether an error is transient, so that the same call may succeed later.</summary>
    public static bool IsTransient(Exception error)
    {
        if (error is not RpcException rpcError)
        {
            return false;
        }

        var status = rpcError.Status;
        var isDownOrBusy = status.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded or StatusCode.ResourceExhausted;
        var isTransportFailure = status.DebugException is HttpRequestException or IOException;
        return isDownOrBusy || isTransportFailure;
    }

    public async Task<DecideResponse> DecideAsync(DecideRequest request, CancellationToken cancellationToken)
    {
        var outcome = await SendWithRetriesAsync(new Operation { Decide = request }, cancellationToken).ConfigureAwait(false);
        return outcome.Decide;
    }

    public Task ReleaseAsync(ReleaseRequest request, CancellationToken cancellationToken) =>
        SendWithRetriesAsync(new Operation { Release = request }, cancellationToken);

    public async Task<RenewResponse> RenewAsync(RenewRequest request, CancellationToken cancellationToken)
    {
        var outcome = await SendWithRetriesAsync(new Operation { Renew = request }, cancellationToken).ConfigureAwait(false);
        return outcome.Renew;
    }

    public async Task<ModifyResponse> ModifyAsync(ModifyRequest request, CancellationToken cancellationToken)
    {
        try
        {
            var outcome = await SendWithRetriesAsync(new Operation { Modify = request }, cancellationToken).ConfigureAwait(false);
            return outcome.Modify;
        }
        catch (RpcException error) when (OlderServer.RejectedOperation(error))
        {
            throw OlderServer.CreateError("Modify");
        }
    }

    /// <summary>Renews with no retries, for a caller that must know when the attempt that succeeded was sent.</summary>
    public async Task<RenewResponse> RenewOnceAsync(RenewRequest request)
    {
        var stream = GetOrOpenStream();
        var outcome = await stream.SendAsync(new Operation { Renew = request }, CancellationToken.None).ConfigureAwait(false);
        return outcome.Renew;
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            _stream?.Dispose();
            _probe?.Dispose();
        }
    }

    private async Task<Outcome> SendWithRetriesAsync(Operation operation, CancellationToken cancellationToken)
    {
        var start = options.Time.GetTimestamp();
        if (Activity.Current is { IdFormat: ActivityIdFormat.W3C, Id: { } traceparent })
        {
            operation.Traceparent = traceparent;
        }

        Backoff? backoff = null;
        while (true)
        {
            try
            {
                var outcome = GetOrOpenStream().SendAsync(operation, cancellationToken);
                return await outcome.WaitAsync(cancellationToken).ConfigureAwait(false);
            }
            catch (RpcException error) when (IsTransient(error) && options.Time.GetElapsedTime(start) < options.RetryFor)
            {
                backoff ??= new Backoff(options.Time);
                await backoff.PauseAsync(MaxRetryPause, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    private ExchangeStream GetOrOpenStream()
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, typeof(AdmissionClient));
            FollowLeader();

            if (_stream is null || _stream.HasFailed)
            {
                _serverIndex = (_serverIndex + 1) % servers.Length;
                var server = servers[_serverIndex];
                _stream = new ExchangeStream(server, server.IdnHost, options, isProbe: false);
            }

            return _stream;
        }
    }

    /// <summary>
    /// Starts a probe of the leader, or acts on the result of one. Calls move to the leader only once it has answered the probe, so
    /// an address that is out of reach delays none of them.
    /// </summary>
    private void FollowLeader()
    {
        // There is no probe, or one that has failed, or one that has been answered. One that is still waiting is left alone.
        if (_probe is null)
        {
            if (_stream?.Leader is { } leader && ShouldProbe(leader, _stream.Url))
            {
                _probe = new ExchangeStream(leader, servers[_serverIndex].IdnHost, options, isProbe: true);
            }
        }
        else if (_probe.HasFailed)
        {
            _lastFailedProbe = (_probe.Url, options.Time.GetTimestamp());
            _probe = null;
        }
        else if (_probe.HasAnswered)
        {
            _stream?.CloseWhenAnswered();
            _stream = _probe;
            _probe = null;
        }
    }

    private bool ShouldProbe(Uri leader, Uri current)
    {
        var failedRecently = _lastFailedProbe is { } failed
            && failed.Url == leader
            && options.Time.GetElapsedTime(failed.Timestamp) < PauseAfterFailedProbe;
        return leader != current && leader.Scheme == current.Scheme && !failedRecently;
    }
}
