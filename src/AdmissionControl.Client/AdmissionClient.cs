using Admission.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Asks for admissions with safe retries, and keeps the leases alive. Make one and share it: it is thread-safe.</summary>
public sealed class AdmissionClient : IDisposable
{
    private static readonly TimeSpan DefaultTtl = TimeSpan.FromMinutes(10);

    private readonly Connection _connection;
    private readonly Renewer _renewer;
    private readonly string _idPrefix = Guid.NewGuid().ToString("N");
    private long _ids;

    /// <param name="server">The gRPC address, such as http://127.0.0.1:50051.</param>
    /// <param name="options">Null for the defaults.</param>
    public AdmissionClient(Uri server, AdmissionClientOptions? options = null)
        : this([server], options)
    {
    }

    /// <param name="servers">Replicas of one deployment, for where no load balancer stands before them.</param>
    /// <param name="options">Null for the defaults.</param>
    public AdmissionClient(IEnumerable<Uri> servers, AdmissionClientOptions? options = null)
    {
        Uri[] urls = [.. servers];
        if (urls.Length == 0 || urls.Any(url => url is not { IsAbsoluteUri: true, Scheme: "http" or "https" }))
        {
            throw new ArgumentException("Give one or more http:// or https:// addresses.", nameof(servers));
        }

        options ??= new AdmissionClientOptions();
        _connection = new Connection(urls, options);
        _renewer = new Renewer(_connection, options);
    }

    /// <summary>Admits a request or blocks it. However often the call has to be sent, it takes at most one lease.</summary>
    /// <param name="requestType">A request type of the serving model.</param>
    /// <param name="ttl">How long the lease outlives this process, or an outage. The default is 10 minutes.</param>
    /// <param name="requestId">Your own name for the request. Ask with it again after a restart to get the same lease back.</param>
    /// <param name="cancellationToken">Gives up.</param>
    /// <exception cref="RpcException">The request is bad, its id names an ended lease, or the service stayed out of reach.</exception>
    public async Task<Decision> DecideAsync(
        string requestType, TimeSpan? ttl = null, string? requestId = null, CancellationToken cancellationToken = default)
    {
        ArgumentChecks.Check("request_type", requestType);
        ArgumentChecks.Check("request_id", requestId);
        var ownId = string.IsNullOrEmpty(requestId);
        var request = new DecideRequest
        {
            RequestType = requestType,
            RequestId = ownId ? $"{_idPrefix}-{Interlocked.Increment(ref _ids)}" : requestId,
            Ttl = ttl?.ToDuration(),
        };
        try
        {
            return await AskAsync(request, ttl ?? DefaultTtl, ownId, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception error) when (ownId && (error is OperationCanceledException || Connection.IsPassing(error)))
        {
            // Nobody else knows the id. A caller's own id stays open, because the caller may ask with it again.
            _ = CancelQuietlyAsync(request.RequestId!);
            throw;
        }
    }

    /// <summary>
    /// Stops renewing, and so loses every lease still held. It does not release them, because their flows may still be
    /// up: each ends by its TTL.
    /// </summary>
    public void Dispose()
    {
        _renewer.Dispose();
        _connection.Dispose();
    }

    private static RpcException Ended(bool ownId) => new(ownId
        ? new Status(StatusCode.DeadlineExceeded, "the lease ended before its answer came; ask again, or for a longer ttl")
        : new Status(StatusCode.AlreadyExists, "request_id: its lease has ended, or it was cancelled; use a new id"));

    private async Task<Decision> AskAsync(DecideRequest request, TimeSpan ttl, bool ownId, CancellationToken cancel)
    {
        var asked = _renewer.Now;
        var answer = await _connection.DecideAsync(request, cancel).ConfigureAwait(false);
        if (answer.Ended)
        {
            throw Ended(ownId);
        }

        if (!answer.Admitted)
        {
            return new Decision(answer, null);
        }

        // A caller's own id may name a grant of any age, and its expire_time is by another machine's wall clock. A grant that
        // was long in coming may be due before its first regular renewal. For both, a renewal gives a start that we know.
        if (!ownId || _renewer.Now - asked > ttl / 10)
        {
            asked = _renewer.Now;
            var renewal = await _connection.RenewAsync(new RenewRequest { LeaseIds = { answer.LeaseId } }, cancel).ConfigureAwait(false);
            if (!renewal.Results[0].Renewed)
            {
                throw Ended(ownId);
            }
        }

        var lease = new Lease(answer, ttl, _connection, _renewer);
        _renewer.Add(lease, asked);
        return new Decision(answer, lease);
    }

    /// <summary>Ends a lease that may have been granted, or may yet be. If this fails too, the lease ends by its TTL.</summary>
    private async Task CancelQuietlyAsync(string requestId) =>
        await _connection.ReleaseAsync(new ReleaseRequest { RequestId = requestId, Cancel = true }, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
