using Admission.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Turns a request, or a lease that the service has listed, into a <see cref="Lease"/> that is being renewed.</summary>
internal sealed class LeaseTaker(LeaseServices services, OperatorCalls operatorCalls, LeaseWatcher watcher)
{
    // A grant that took longer to arrive than its TTL divided by this is renewed before it is handed to the caller.
    private const int SlowGrantTtlDivisor = 10;

    // The TTL that the API gives a request that names none. Renewals are timed by it.
    private static readonly TimeSpan DefaultTtl = TimeSpan.FromMinutes(10);

    private readonly Connection _connection = services.Connection;
    private readonly LeaseRenewer _renewer = services.Renewer;
    private readonly string _requestIdPrefix = Guid.NewGuid().ToString("N");
    private long _requestIdCount;

    public async Task<Decision> DecideOrCancelAsync(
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
            _ = ReleaseIgnoringErrorsAsync(new ReleaseRequest { RequestId = request.RequestId, Cancel = true });
            throw;
        }
    }

    /// <returns>Null if the lease has ended.</returns>
    public async Task<Lease?> ReclaimAsync(ActiveLease listed, TimeSpan? ttl, CancellationToken cancellationToken)
    {
        ArgumentChecks.CheckText("lease_id", listed.LeaseId);

        // The service does not tell a lease's TTL, so every renewal names one.
        var ownTtl = ttl ?? DefaultTtl;
        var missCount = watcher.MissCount;
        var sentAt = _renewer.Now;
        var request = new RenewRequest { LeaseIds = { listed.LeaseId }, Ttl = ownTtl.ToDuration() };
        var renewal = await _connection.RenewAsync(request, cancellationToken).ConfigureAwait(false);
        if (!renewal.Results[0].Renewed)
        {
            return null;
        }

        var lease = new Lease(listed.LeaseId, listed.Label, new LeaseState(listed.Clone()), ownTtl, services) { RenewsWithOwnTtl = true };
        StartRenewing(lease, sentAt, renewal.Results[0].Broken, missCount);
        return lease;
    }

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

    private async Task<Decision> RequestDecisionAsync(
        DecideRequest request,
        TimeSpan ttl,
        bool isGeneratedId,
        CancellationToken cancellationToken)
    {
        var missCount = watcher.MissCount;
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

        if (OlderServer.IgnoredPathOptions(request, response))
        {
            await ReleaseIgnoringErrorsAsync(new ReleaseRequest { LeaseId = response.LeaseId }).ConfigureAwait(false);
            throw OlderServer.CreateError("bidirectional, backup or path");
        }

        var state = await GetStateAsync(request, response, isGeneratedId, cancellationToken).ConfigureAwait(false);
        var isBroken = false;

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

            isBroken = renewal.Results[0].Broken;
        }

        var lease = new Lease(response.LeaseId, request.Label, state, ttl, services);
        StartRenewing(lease, sentAt, isBroken, missCount);
        return new Decision(response, lease);
    }

    /// <summary>A repeated request id may find a lease that has been modified. The answer lacks its bandwidth and old path.</summary>
    private async ValueTask<LeaseState> GetStateAsync(
        DecideRequest request,
        DecideResponse response,
        bool isGeneratedId,
        CancellationToken cancellationToken)
    {
        if (response.Revision <= 1)
        {
            return new LeaseState(response, request.Bandwidth);
        }

        try
        {
            var lookup = new GetLeaseRequest { LeaseId = response.LeaseId };
            return new LeaseState(await operatorCalls.GetLeaseAsync(lookup, cancellationToken).ConfigureAwait(false));
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
        {
            throw CreateLeaseEndedError(isGeneratedId);
        }
    }

    /// <param name="missCountBefore">The watcher's <see cref="LeaseWatcher.MissCount"/> from before the lease was asked for.</param>
    private void StartRenewing(Lease lease, TimeSpan sentAt, bool isBroken, long missCountBefore)
    {
        _renewer.Add(lease, sentAt);
        lease.Tracker.ReportRenewal(isBroken, reportCountWhenSent: 0);
        if (watcher.MissCount != missCountBefore)
        {
            _ = _renewer.RenewNowAsync(lease);
        }
    }

    /// <summary>Ends a lease that nobody will use. If this fails too, the lease ends by its TTL.</summary>
    private async Task ReleaseIgnoringErrorsAsync(ReleaseRequest request) =>
        await _connection.ReleaseAsync(request, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
