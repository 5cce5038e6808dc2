using System.Diagnostics.CodeAnalysis;
using Admission.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Asks for admissions with safe retries, and keeps the leases alive. It is thread-safe, so create one and share it.</summary>
public sealed class AdmissionClient : IDisposable
{
    // A grant that took longer to arrive than its TTL divided by this is renewed before it is handed to the caller.
    private const int SlowGrantTtlDivisor = 10;

    // The TTL that the API gives a request that names none. Renewals are timed by it.
    private static readonly TimeSpan DefaultTtl = TimeSpan.FromMinutes(10);

    private readonly Connection _connection;
    private readonly LeaseRenewer _renewer;
    private readonly string _requestIdPrefix = Guid.NewGuid().ToString("N");
    private long _requestIdCount;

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
        _renewer = new LeaseRenewer(_connection, options);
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
        return await DecideOrCancelAsync(request.ToMessage(), ttl, requestId, cancellationToken).ConfigureAwait(false);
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
        return await DecideOrCancelAsync(request, ttl, requestId, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Stops renewing, and so loses every lease that is still held. It does not release them, because their flows may still be up.
    /// Each ends by its TTL.
    /// </summary>
    public void Dispose()
    {
        _renewer.Dispose();
        _connection.Dispose();
    }

    private static bool IsHttpUrl(Uri? url) => url is { IsAbsoluteUri: true, Scheme: "http" or "https" };

    private static bool IsOutcomeUnknown(Exception error) => error is OperationCanceledException || Connection.IsTransient(error);

    private static RpcException CreateLeaseEndedError(bool isGeneratedId)
    {
        if (isGeneratedId)
        {
            return new RpcException(
                new Status(StatusCode.DeadlineExceeded, "the lease ended before its answer came; ask again, or for a longer ttl"));
        }

        return new RpcException(new Status(StatusCode.AlreadyExists, "request_id: its lease has ended, or it was cancelled; use a new id"));
    }

    private string GenerateRequestId() => $"{_requestIdPrefix}-{Interlocked.Increment(ref _requestIdCount)}";

    private async Task<Decision> DecideOrCancelAsync(
        DecideRequest request,
        TimeSpan? ttl,
        string? requestId,
        CancellationToken cancellationToken)
    {
        ArgumentChecks.CheckText("request_id", requestId);

        // Every request has an id, because that is what makes it safe to send again.
        var isGeneratedId = string.IsNullOrEmpty(requestId);
        if (isGeneratedId)
        {
            requestId = GenerateRequestId();
        }

        request.RequestId = requestId;
        request.Ttl = ttl?.ToDuration();
        try
        {
            return await RequestDecisionAsync(request, ttl ?? DefaultTtl, isGeneratedId, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception error) when (isGeneratedId && IsOutcomeUnknown(error))
        {
            // Nobody else knows a generated id, so nobody could claim its lease. The caller's own id is not cancelled, because
            // the caller may ask with it again.
            _ = CancelIgnoringErrorsAsync(request.RequestId!);
            throw;
        }
    }

    private async Task<Decision> RequestDecisionAsync(
        DecideRequest request,
        TimeSpan ttl,
        bool isGeneratedId,
        CancellationToken cancellationToken)
    {
        var sentAt = _renewer.Now;
        var response = await _connection.DecideAsync(request, cancellationToken).ConfigureAwait(false);
        if (response.Ended)
        {
            throw CreateLeaseEndedError(isGeneratedId);
        }

        if (!response.Admitted)
        {
            return new Decision(response, lease: null);
        }

        // The caller's own id may name a grant of any age, and its expire_time is by another machine's wall clock. A grant that
        // was slow to arrive may expire before its first regular renewal. In both cases, renewing now gives the TTL a known start.
        if (!isGeneratedId || _renewer.Now - sentAt > ttl / SlowGrantTtlDivisor)
        {
            sentAt = _renewer.Now;
            var renewRequest = new RenewRequest { LeaseIds = { response.LeaseId } };
            var renewal = await _connection.RenewAsync(renewRequest, cancellationToken).ConfigureAwait(false);
            if (!renewal.Results[0].Renewed)
            {
                throw CreateLeaseEndedError(isGeneratedId);
            }
        }

        var lease = new Lease(response, ttl, _connection, _renewer);
        _renewer.Add(lease, sentAt);
        return new Decision(response, lease);
    }

    /// <summary>Ends a lease that may have been granted, or may yet be. If this fails too, the lease ends by its TTL.</summary>
    private async Task CancelIgnoringErrorsAsync(string requestId)
    {
        var request = new ReleaseRequest { RequestId = requestId, Cancel = true };
        await _connection.ReleaseAsync(request, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
