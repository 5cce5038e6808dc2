using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>
/// Sends each operation until it is answered or time is up; all that pass here are safe to repeat. It keeps one stream open:
/// to the domain's leader once that has answered, and otherwise to each of the given servers in turn.
/// </summary>
internal sealed class Connection(Uri[] servers, AdmissionClientOptions options) : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(200);

    // A leader's own address may be out of reach from here, as a pod's is from outside its cluster.
    private static readonly TimeSpan ShunFor = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private ExchangeStream? _stream;
    private ExchangeStream? _probe;
    private (Uri Url, long Since)? _shunned;
    private int _next = -1;
    private bool _disposed;

    /// <summary>Whether the same call may yet succeed.</summary>
    public static bool IsPassing(Exception error) => error is RpcException { Status: var status }
        && (status.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded or StatusCode.ResourceExhausted
            || status.DebugException is HttpRequestException or IOException);

    public async Task<DecideResponse> DecideAsync(DecideRequest request, CancellationToken cancel) =>
        (await RetryAsync(new Operation { Decide = request }, cancel).ConfigureAwait(false)).Decide;

    public Task ReleaseAsync(ReleaseRequest request, CancellationToken cancel) => RetryAsync(new Operation { Release = request }, cancel);

    public async Task<RenewResponse> RenewAsync(RenewRequest request, CancellationToken cancel) =>
        (await RetryAsync(new Operation { Renew = request }, cancel).ConfigureAwait(false)).Renew;

    /// <summary>For a caller that must know when the call that succeeded was sent.</summary>
    public async Task<RenewResponse> RenewOnceAsync(RenewRequest request) =>
        (await Current().SendAsync(new Operation { Renew = request }, default).ConfigureAwait(false)).Renew;

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            _stream?.Dispose();
            _probe?.Dispose();
        }
    }

    private async Task<Outcome> RetryAsync(Operation operation, CancellationToken cancel)
    {
        var start = options.Time.GetTimestamp();
        if (System.Diagnostics.Activity.Current is { IdFormat: System.Diagnostics.ActivityIdFormat.W3C, Id: { } parent })
        {
            operation.Traceparent = parent;
        }

        for (var pause = FirstPause; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            try
            {
                return await Current().SendAsync(operation, cancel).WaitAsync(cancel).ConfigureAwait(false);
            }
            catch (RpcException error) when (IsPassing(error) && options.Time.GetElapsedTime(start) < options.RetryFor)
            {
                // The jitter keeps many clients from coming back at one instant.
                await Task.Delay(pause * (0.5 + (Random.Shared.NextDouble() / 2)), options.Time, cancel).ConfigureAwait(false);
            }
        }
    }

    private ExchangeStream Current()
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, typeof(AdmissionClient));
            FollowLeader();
            if (_stream is null or { HasFailed: true })
            {
                _next = (_next + 1) % servers.Length;
                _stream = new ExchangeStream(servers[_next], servers[_next].IdnHost, options, isProbe: false);
            }

            return _stream;
        }
    }

    /// <summary>Calls move to the leader only once it has answered a probe, so an address out of reach holds none of them up.</summary>
    private void FollowLeader()
    {
        if (_probe is null)
        {
            if (_stream?.Leader is { } leader && IsWorthProbing(leader, _stream.Url))
            {
                _probe = new ExchangeStream(leader, servers[_next].IdnHost, options, isProbe: true);
            }
        }
        else if (_probe.HasFailed)
        {
            _shunned = (_probe.Url, options.Time.GetTimestamp());
            _probe = null;
        }
        else if (_probe.HasAnswered)
        {
            _stream?.Finish();
            _stream = _probe;
            _probe = null;
        }
    }

    private bool IsWorthProbing(Uri leader, Uri current)
    {
        var isShunned = _shunned is { } shunned && shunned.Url == leader && options.Time.GetElapsedTime(shunned.Since) < ShunFor;
        return leader != current && leader.Scheme == current.Scheme && !isShunned;
    }
}
