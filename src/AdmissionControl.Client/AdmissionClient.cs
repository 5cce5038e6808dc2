using System.Diagnostics.CodeAnalysis;
using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Asks for admissions with safe retries, and keeps the leases alive. It is thread-safe, so create one and share it.</summary>
public sealed class AdmissionClient : IDisposable
{
    private readonly Connection _connection;
    private readonly ServerChannels _channels;
    private readonly OperatorCalls _operatorCalls;
    private readonly LeaseRenewer _renewer;
    private readonly LeaseWatcher _watcher;
    private readonly LeaseTaker _taker;
    private readonly BreakHandlers _breakHandlers = new();

    /// <summary>Creates a client of one server or load balancer. It connects when it is first used.</summary>
    /// <param name="server">The gRPC address, such as http://127.0.0.1:50051.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    public AdmissionClient(Uri server, AdmissionClientOptions? options = null)
        : this([server], options)
    {
    }

    /// <summary>Creates a client of several replicas that have no load balancer in front of them.</summary>
    /// <param name="servers">The gRPC addresses of the replicas of one deployment.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    public AdmissionClient(IEnumerable<Uri> servers, AdmissionClientOptions? options = null)
    {
        Uri[] urls = [.. servers];
        if (urls.Length == 0 || !urls.All(IsHttpUrl))
        {
            throw new ArgumentException("Give one or more http:// or https:// addresses.", nameof(servers));
        }

        options ??= new AdmissionClientOptions();
        _connection = new Connection(urls, options);
        _channels = new ServerChannels(urls, options);
        _operatorCalls = new OperatorCalls(_channels, options);
        _renewer = new LeaseRenewer(_connection, options);
        _watcher = new LeaseWatcher(_channels, _renewer, options);

        var modifier = new LeaseModifier(_connection, _operatorCalls, _renewer);
        _taker = new LeaseTaker(new LeaseServices(_connection, _renewer, modifier, _breakHandlers), _operatorCalls, _watcher);
    }

    /// <summary>
    /// Raised once for each break of one of this client's leases. Call <see cref="Lease.MoveAsync"/> to move it.
    /// The first handler opens a watch on the service, which also makes <see cref="Lease.Lost"/> prompt.
    /// </summary>
    /// <remarks>
    /// Handlers run at the same time, and one may run before the call that took its lease has returned. An exception from a handler
    /// is written to <see cref="System.Diagnostics.Trace"/>, and goes no further.
    /// </remarks>
    public event Func<Lease, Task>? LeaseBroken
    {
        add
        {
            _breakHandlers.Add(value);
            _watcher.Start();
        }

        remove => _breakHandlers.Remove(value);
    }

    /// <summary>Admits a request on a path, or blocks it. However often the call has to be sent, it takes at most one lease.</summary>
    /// <param name="request">The ends, the bandwidth and any limits on the path.</param>
    /// <param name="ttl">How long the lease lasts with no renewal, as after a crash or in an outage. The default is 10 minutes.</param>
    /// <param name="requestId">Your own id for the request. Ask with it again after a restart to get the same lease back.</param>
    /// <param name="cancellationToken">Stops waiting for the decision.</param>
    /// <exception cref="RpcException">The request is bad, its id names an ended lease, or the service stayed out of reach.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first parameter, which is required.")]
    public async Task<Decision> DecideAsync(
        PathRequest request,
        TimeSpan? ttl = null,
        string? requestId = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        return await _taker.DecideOrCancelAsync(request.ToMessage(), ttl, requestId, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Admits a request of a type, or blocks it. However often the call has to be sent, it takes at most one lease.</summary>
    /// <param name="requestType">A request type of the serving model.</param>
    /// <param name="ttl">How long the lease lasts with no renewal, as after a crash or in an outage. The default is 10 minutes.</param>
    /// <param name="requestId">Your own id for the request. Ask with it again after a restart to get the same lease back.</param>
    /// <param name="cancellationToken">Stops waiting for the decision.</param>
    /// <exception cref="RpcException">The request is bad, its id names an ended lease, or the service stayed out of reach.</exception>
    public async Task<Decision> DecideAsync(
        string requestType,
        TimeSpan? ttl = null,
        string? requestId = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentChecks.CheckText("request_type", requestType);
        var request = new DecideRequest { RequestType = requestType };
        return await _taker.DecideOrCancelAsync(request, ttl, requestId, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Reports that a link is down, or is up again. This client's reports take effect in order.</summary>
    /// <returns>For down, all the leases on the link that are broken, whoever holds them.</returns>
    /// <exception cref="RpcException">The model has no such link, or the service stayed out of reach.</exception>
    public async Task<IReadOnlyList<ActiveLease>> SetLinkStateAsync(string link, bool up, CancellationToken cancellationToken = default)
    {
        ArgumentChecks.CheckText("link", link);
        return await SetStateAsync(new SetLinkStateRequest { Link = link, Up = up }, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The same as <see cref="SetLinkStateAsync"/>, for a node and so for all its links.</summary>
    /// <exception cref="RpcException">The model has no such node, or the service stayed out of reach.</exception>
    public async Task<IReadOnlyList<ActiveLease>> SetNodeStateAsync(string node, bool up, CancellationToken cancellationToken = default)
    {
        ArgumentChecks.CheckText("node", node);
        return await SetStateAsync(new SetLinkStateRequest { Node = node, Up = up }, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Describes a live lease, whoever holds it.</summary>
    /// <exception cref="RpcException">The status is <see cref="StatusCode.NotFound"/> if the lease has ended or is unknown.</exception>
    public async Task<ActiveLease> GetLeaseAsync(string leaseId, CancellationToken cancellationToken = default)
    {
        ArgumentChecks.CheckText("lease_id", leaseId);
        return await _operatorCalls.GetLeaseAsync(new GetLeaseRequest { LeaseId = leaseId }, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The same as <see cref="GetLeaseAsync"/>, by the request id that the lease was asked with.</summary>
    /// <exception cref="RpcException">The status is <see cref="StatusCode.NotFound"/> if the lease has ended or is unknown.</exception>
    public async Task<ActiveLease> GetLeaseByRequestIdAsync(string requestId, CancellationToken cancellationToken = default)
    {
        ArgumentChecks.CheckText("request_id", requestId);
        return await _operatorCalls.GetLeaseAsync(new GetLeaseRequest { RequestId = requestId }, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Describes all the live leases that match a filter, whoever holds them.</summary>
    /// <exception cref="RpcException">The filter is bad, the server is too old to apply it, or the service was out of reach.</exception>
    public async Task<IReadOnlyList<ActiveLease>> ListLeasesAsync(LeaseFilter filter, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(filter);
        return await _operatorCalls.ListLeasesAsync(filter.ToMessage(), cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Takes a listed lease back, as after a restart, and renews it from now on. If it is broken, <see cref="LeaseBroken"/> is raised.
    /// Whoever renewed it before must have stopped.
    /// </summary>
    /// <param name="lease">From <see cref="ListLeasesAsync"/> or <see cref="GetLeaseAsync"/>.</param>
    /// <param name="ttl">The TTL to renew it with, whichever it was granted with. The default is 10 minutes.</param>
    /// <param name="cancellationToken">Stops waiting. The lease is then not renewed again.</param>
    /// <returns>The lease, or null if it has ended since it was listed.</returns>
    /// <exception cref="RpcException">The TTL is out of range, or the service stayed out of reach.</exception>
    public async Task<Lease?> ReclaimAsync(ActiveLease lease, TimeSpan? ttl = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(lease);
        return await _taker.ReclaimAsync(lease, ttl, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Stops renewing, and so loses every lease that is still held. It does not release them, because their flows may still be up.
    /// Each ends by its TTL.
    /// </summary>
    public void Dispose()
    {
        _watcher.Dispose();
        _renewer.Dispose();
        _connection.Dispose();
        _channels.Dispose();
    }

    private static bool IsHttpUrl(Uri? url) => url is { IsAbsoluteUri: true, Scheme: "http" or "https" };

    private async Task<IReadOnlyList<ActiveLease>> SetStateAsync(SetLinkStateRequest request, CancellationToken cancellationToken)
    {
        var response = await _operatorCalls.SetLinkStateAsync(request, cancellationToken).ConfigureAwait(false);

        // The client's own leases say that they are broken by the time that the call returns, with or without a watch.
        var downLinks = response.Pools.Select(pool => pool.Link).ToHashSet();
        foreach (var listed in response.Leases)
        {
            foreach (var lease in _renewer.Find(listed.LeaseId).Where(lease => !lease.State.IsBroken))
            {
                var links = listed.Hops.Concat(listed.BackupHops).Select(hop => hop.Link);
                lease.Tracker.ReportBreak(listed.Revision, [.. links.Where(downLinks.Contains)]);
            }
        }

        return response.Leases;
    }
}
