using System.Globalization;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' calls GetLease, ListLeases and RevokeLeases.</summary>
internal sealed class LeaseHandlers(DomainRouter router)
{
    private const int DefaultPageSize = 1000;

    // This leaves room to spare under the 4 MB that gRPC clients accept by default.
    private const int MaxPageBytes = 2 << 20;

    public Task<GetLeaseResponse> GetLeaseAsync(GetLeaseRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => GetLocallyAsync(domain, request));

    public Task<ListLeasesResponse> ListLeasesAsync(ListLeasesRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => ListLocallyAsync(domain, request, call.Cancellation));

    public Task<RevokeLeasesResponse> RevokeLeasesAsync(RevokeLeasesRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => RevokeLocallyAsync(domain, request, call));

    public static async Task<ListLeasesResponse> ListLocallyAsync(Domain domain, ListLeasesRequest request, CancellationToken callerGaveUp)
    {
        var pageSize = ParsePageSize(request.PageSize);
        var firstSlot = ParsePageToken(request.PageToken);
        var filter = LeaseFilter.Parse(request);
        await PrepareScanAsync(domain, filter);
        var page = await ReadPageAsync(domain, new LeaseScan(filter, firstSlot), pageSize, callerGaveUp);

        // A misspelt name must not look like an empty link or node. It is checked last, because leases may hold one that left the model.
        if (page.Leases.Count == 0 && firstSlot == 0)
        {
            await ThrowIfUnknownAsync(domain, filter.Link);
            await ThrowIfUnknownAsync(domain, filter.Node);
        }

        return page;
    }

    public static ApiException UnknownPoolError(string name, IEnumerable<string> knownPools) =>
        new(StatusCode.NotFound, "pool", $"the model has no pool {SafeText.Quote(name)}{Spelling.Suggest(name, knownPools)}");

    private static async Task<GetLeaseResponse> GetLocallyAsync(Domain domain, GetLeaseRequest request)
    {
        var hasLeaseId = request.LeaseId.Length > 0;
        var hasRequestId = request.RequestId.Length > 0;
        if (hasLeaseId == hasRequestId)
        {
            throw ApiException.InvalidArgument("lease_id", "give either a lease_id or a request_id");
        }

        var leaseId = RequestFields.ParseLeaseId("lease_id", request.LeaseId);
        var requestKey = RequestFields.ParseRequestId(request.RequestId);

        // A lease that is past its TTL is ended first. Otherwise a restart could give a grace to one that was said to be gone.
        domain.DurableLedger.ExpireDueLeases();
        var found = await domain.DurableLedger.RunAsync(session => Find(session, leaseId, requestKey));
        if (found is not { } lease)
        {
            var field = hasLeaseId ? "lease_id" : "request_id";
            throw new ApiException(StatusCode.NotFound, field, "no live lease has this id; it has ended, or was never granted");
        }

        return new GetLeaseResponse { Lease = lease.ToMessage() };
    }

    private static LeaseView? Find(LedgerSession session, LeaseId leaseId, RequestKey request)
    {
        var ledger = session.Ledger;
        var found = request.IsNone ? ledger.FindLiveLease(leaseId, session.NowMs) : ledger.FindLiveLease(request, session.NowMs);
        return found is { } lease ? LeaseView.Capture(lease, session) : null;
    }

    private static async Task<ListLeasesResponse> ReadPageAsync(Domain domain, LeaseScan scan, int pageSize, CancellationToken callerGaveUp)
    {
        var page = new ListLeasesResponse();
        var pageBytes = 0;
        while (!scan.IsDone)
        {
            callerGaveUp.ThrowIfCancellationRequested();
            var leases = await domain.ScanPacer.RunChunkAsync(session => scan.ReadNextChunk(session, LeaseView.Capture));
            foreach (var view in leases)
            {
                if (page.Leases.Count == pageSize || pageBytes > MaxPageBytes)
                {
                    page.NextPageToken = $"{view.Lease.Id.Slot}";
                    return page;
                }

                var message = view.ToMessage();
                page.Leases.Add(message);
                pageBytes += message.CalculateSize();
            }
        }

        return page;
    }

    private static async Task<RevokeLeasesResponse> RevokeLocallyAsync(Domain domain, RevokeLeasesRequest request, CallContext call)
    {
        var leaseIds = RequestFields.ParseLeaseIds(request.LeaseIds);
        var hasIds = leaseIds.Length > 0;
        var hasFilter = request.Pool.Length > 0 || request.RequestType.Length > 0;
        if (hasIds == hasFilter)
        {
            throw ApiException.InvalidArgument("lease_ids", "give either lease_ids, or a pool, a request_type or both");
        }

        var filter = LeaseFilter.Parse(new ListLeasesRequest { Pool = request.Pool, RequestType = request.RequestType });
        await PrepareScanAsync(domain, filter);
        var response = new RevokeLeasesResponse();
        try
        {
            if (hasIds)
            {
                await domain.DurableLedger.RunAsync(session => Revoke(session, leaseIds, response));
                return response;
            }

            var scan = new LeaseScan(filter);
            while (!scan.IsDone)
            {
                await domain.ScanPacer.RunChunkAsync(session =>
                {
                    var matchingIds = scan.ReadNextChunk(session, (lease, _) => lease.Id);
                    return Revoke(session, matchingIds, response);
                });
            }

            return response;
        }
        finally
        {
            // Even if the store failed part of the way through, the log must show who revoked what.
            var byFilter = $"pool {SafeText.Quote(request.Pool)}, request type {SafeText.Quote(request.RequestType)}";
            domain.Log.Revoked(response.Revoked, hasIds ? "by id" : byFilter, CallerAuthenticator.DescribeCaller(call.Http));
        }
    }

    /// <summary>Revokes those of the leases that are live, and counts them in the response.</summary>
    private static RevokeLeasesResponse Revoke(LedgerSession session, IEnumerable<LeaseId> leaseIds, RevokeLeasesResponse response)
    {
        foreach (var leaseId in leaseIds)
        {
            var wasLive = session.Ledger.Revoke(leaseId, session.NowMs);
            if (wasLive)
            {
                response.Revoked++;
            }
        }

        return response;
    }

    private static int ParsePageSize(int requested)
    {
        if (requested < 0)
        {
            throw ApiException.InvalidArgument("page_size", "must not be negative");
        }

        if (requested == 0)
        {
            return DefaultPageSize;
        }

        return Math.Min(requested, ApiLimits.MaxLeasesInACall);
    }

    /// <returns>The slot of the lease table at which the page starts.</returns>
    private static int ParsePageToken(string token)
    {
        RequestFields.CheckLength("page_token", token, FileLimits.MaxNameLength);
        if (token.Length == 0)
        {
            return 0;
        }

        if (!int.TryParse(token, NumberStyles.None, CultureInfo.InvariantCulture, out var slot))
        {
            throw ApiException.InvalidArgument("page_token", "is not one that this call gave");
        }

        return slot;
    }

    /// <summary>Checks the filter's pool, and ends the leases that have expired, so that a scan does not find them.</summary>
    private static async Task PrepareScanAsync(Domain domain, LeaseFilter filter)
    {
        domain.DurableLedger.ExpireDueLeases();
        if (filter.Pool is not { } pool)
        {
            return;
        }

        // A misspelt pool must not look like an empty one.
        var pools = await domain.DurableLedger.RunAsync(session => session.Ledger.Pools());
        var poolNames = Array.ConvertAll(pools, known => known.Name);
        if (!poolNames.Contains(pool))
        {
            throw UnknownPoolError(pool, poolNames);
        }
    }

    private static async Task ThrowIfUnknownAsync(Domain domain, NetworkElement? named)
    {
        if (named is not { } element)
        {
            return;
        }

        var (isKnown, model) = await domain.DurableLedger.RunAsync(session => (session.Knows(element), session.ServingPlan.Model));
        if (!isKnown)
        {
            throw LinkStateHandler.UnknownElementError(element, model);
        }
    }
}
