using System.Globalization;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' calls ListLeases and RevokeLeases.</summary>
internal sealed class LeaseHandlers(DomainRouter router)
{
    private const int DefaultPageSize = 1000;

    // This leaves room to spare under the 4 MB that gRPC clients accept by default.
    private const int MaxPageBytes = 2 << 20;

    public Task<ListLeasesResponse> ListLeasesAsync(ListLeasesRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => ListLocallyAsync(domain, request));

    public Task<RevokeLeasesResponse> RevokeLeasesAsync(RevokeLeasesRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => RevokeLocallyAsync(domain, request, call));

    public static async Task<ListLeasesResponse> ListLocallyAsync(Domain domain, ListLeasesRequest request)
    {
        var pageSize = ParsePageSize(request.PageSize);
        var firstSlot = ParsePageToken(request.PageToken);
        await PrepareScanAsync(domain, request.Pool, request.RequestType);

        var scan = new LeaseScan(request.Pool, request.RequestType, firstSlot);
        var page = new ListLeasesResponse();
        var pageBytes = 0;
        while (!scan.IsDone)
        {
            var (leases, clock) = await domain.DurableLedger.RunAsync(session => (scan.ReadNextChunk(session), session.Clock));
            foreach (var lease in leases)
            {
                if (page.Leases.Count == pageSize || pageBytes > MaxPageBytes)
                {
                    page.NextPageToken = $"{lease.Id.Slot}";
                    return page;
                }

                var message = ToMessage(lease, clock);
                page.Leases.Add(message);
                pageBytes += message.CalculateSize();
            }
        }

        return page;
    }

    public static ApiException UnknownPoolError(string name, IEnumerable<string> knownPools) =>
        new(StatusCode.NotFound, "pool", $"the model has no pool {SafeText.Quote(name)}{Spelling.Suggest(name, knownPools)}");

    private static async Task<RevokeLeasesResponse> RevokeLocallyAsync(Domain domain, RevokeLeasesRequest request, CallContext call)
    {
        var leaseIds = RequestFields.ParseLeaseIds(request.LeaseIds);
        var hasIds = leaseIds.Length > 0;
        var hasFilter = request.Pool.Length > 0 || request.RequestType.Length > 0;
        if (hasIds == hasFilter)
        {
            throw ApiException.InvalidArgument("lease_ids", "give either lease_ids, or a pool, a request_type or both");
        }

        await PrepareScanAsync(domain, request.Pool, request.RequestType);
        var response = new RevokeLeasesResponse();
        try
        {
            if (hasIds)
            {
                await domain.DurableLedger.RunAsync(session => Revoke(session, leaseIds, response));
                return response;
            }

            var scan = new LeaseScan(request.Pool, request.RequestType);
            while (!scan.IsDone)
            {
                await domain.DurableLedger.RunAsync(session =>
                {
                    var matchingIds = scan.ReadNextChunk(session).Select(lease => lease.Id);
                    return Revoke(session, matchingIds, response);
                });
            }

            return response;
        }
        finally
        {
            // Even if the store failed part of the way through, the log must show who revoked what.
            var filter = $"pool {SafeText.Quote(request.Pool)}, request type {SafeText.Quote(request.RequestType)}";
            domain.Log.Revoked(response.Revoked, hasIds ? "by id" : filter, CallerAuthenticator.DescribeCaller(call.Http));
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

    /// <summary>Checks the filter, and ends the leases that have expired, so that a scan does not find them.</summary>
    private static async Task PrepareScanAsync(Domain domain, string pool, string requestType)
    {
        RequestFields.CheckLength("pool", pool, FileLimits.MaxNameLength);
        RequestFields.CheckLength("request_type", requestType, FileLimits.MaxNameLength);
        domain.DurableLedger.ExpireDueLeases();
        if (pool.Length == 0)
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

    private static ActiveLease ToMessage(LeaseState lease, SteadyClock clock) => new()
    {
        LeaseId = lease.Id.ToString(),
        RequestType = lease.Grant.RequestType,
        Pattern = lease.Grant.Pattern,
        Uses = { lease.Grant.Uses.ToDictionary() },
        ExpireTime = clock.ToWallTime(lease.EndMs).ToTimestamp(),
        Source = lease.Grant.Route?.Source ?? "",
        Target = lease.Grant.Route?.Target ?? "",
        Bandwidth = lease.Grant.Route?.Bandwidth ?? 0,
        ServiceClass = lease.Grant.Route?.Class ?? "",
        Hops = { lease.Grant.Hops.Select(GrantEncoding.ToMessage) },
        Label = lease.Grant.Label ?? "",
    };
}
