using System.Globalization;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>The calls for when a link fails.</summary>
internal static class LeaseCalls
{
    private const int DefaultPageSize = 1000;

    // With room to spare under the 4 MB that gRPC clients take by default.
    private const int MostPageBytes = 2 << 20;

    public static async Task<ListLeasesResponse> ListAsync(Domain domain, ListLeasesRequest request)
    {
        var size = request.PageSize switch
        {
            < 0 => throw RequestChecks.Invalid("page_size", "must not be negative"),
            0 => DefaultPageSize,
            var asked => Math.Min(asked, ApiLimits.MaxLeasesInACall),
        };
        RequestChecks.CheckLength("page_token", request.PageToken, FileLimits.MaxNameLength);
        var firstSlot = 0;
        if (request.PageToken.Length > 0
            && !int.TryParse(request.PageToken, NumberStyles.None, CultureInfo.InvariantCulture, out firstSlot))
        {
            throw RequestChecks.Invalid("page_token", "is not one that this call gave");
        }

        await CheckFiltersAsync(domain, request.Pool, request.RequestType);
        var (scan, page, bytes) = (new LeaseScan(request.Pool, request.RequestType, firstSlot), new ListLeasesResponse(), 0);
        while (!scan.IsDone)
        {
            var (leases, clock) = await domain.Ledger.RunAsync(term => (scan.Next(term), term.Clock));
            foreach (var lease in leases)
            {
                if (page.Leases.Count == size || bytes > MostPageBytes)
                {
                    page.NextPageToken = $"{lease.Id.Slot}";
                    return page;
                }

                page.Leases.Add(Describe(lease, clock));
                bytes += page.Leases[^1].CalculateSize();
            }
        }

        return page;
    }

    public static async Task<RevokeLeasesResponse> RevokeAsync(Domain domain, RevokeLeasesRequest request, Call call)
    {
        var (ids, isFiltered) = (RequestChecks.LeaseIds(request.LeaseIds), request.Pool.Length + request.RequestType.Length > 0);
        if (isFiltered == ids.Length > 0)
        {
            throw RequestChecks.Invalid("lease_ids", "give either lease_ids, or a pool, a request_type or both");
        }

        await CheckFiltersAsync(domain, request.Pool, request.RequestType);
        var (scan, response) = (new LeaseScan(request.Pool, request.RequestType), new RevokeLeasesResponse());
        try
        {
            do
            {
                await domain.Ledger.RunAsync(term => response.Revoked +=
                    (isFiltered ? scan.Next(term).Select(lease => lease.Id) : ids).Count(id => term.Ledger.Revoke(id, term.NowMs)));
            }
            while (isFiltered && !scan.IsDone);
        }
        finally
        {
            var which = isFiltered ? $"pool {SafeText.Quote(request.Pool)}, request type {SafeText.Quote(request.RequestType)}" : "by id";
            domain.Log.Revoked(response.Revoked, which, Gate.Describe(call.Http));
        }

        return response;
    }

    public static async Task<SetPoolCapacityResponse> SetCapacityAsync(Domain domain, SetPoolCapacityRequest request, Call call)
    {
        var name = RequestChecks.Name("pool", request.Pool);
        if (request.Clear == request.Capacity.HasValue || request.Capacity < 0)
        {
            throw RequestChecks.Invalid("capacity", "give either a capacity of 0 or more, or clear");
        }

        var (change, by) = (request.Clear ? "the model's" : $"{request.Capacity}", Gate.Describe(call.Http));
        LedgerStatus? status;
        try
        {
            status = await domain.Ledger.RunAsync(term => term.TrySetCapacity(name, request.Capacity) ? LedgerStatus.Of(term) : null);
        }
        catch (Refusal)
        {
            domain.Log.ChangeInDoubt($"the capacity of {SafeText.Quote(name)}", by);
            throw;
        }

        _ = status ?? throw UnknownPool(name, domain.Ledger.Term?.Serving.Loaded.Plan.Model.Pools.Select(pool => pool.Name) ?? []);
        domain.Log.CapacitySet(SafeText.Quote(name), change, by);
        if (Array.FindIndex(status.Pools, pool => pool.Name == name) is not (>= 0 and var position))
        {
            return new SetPoolCapacityResponse { Pool = new PoolStatus { Name = name } };
        }

        var page = await ListAsync(domain, new ListLeasesRequest { Pool = name });
        return new SetPoolCapacityResponse
        {
            Pool = StatusCalls.PoolOf(status, position),
            Leases = { page.Leases },
            NextPageToken = page.NextPageToken
        };
    }

    private static async Task CheckFiltersAsync(Domain domain, string pool, string requestType)
    {
        RequestChecks.CheckLength("pool", pool, FileLimits.MaxNameLength);
        RequestChecks.CheckLength("request_type", requestType, FileLimits.MaxNameLength);
        domain.Ledger.Sweep();
        if (pool.Length == 0)
        {
            return;
        }

        // A misspelt pool must not look like an empty one.
        var pools = await domain.Ledger.RunAsync(term => term.Ledger.Pools());
        if (pools.All(known => known.Name != pool))
        {
            throw UnknownPool(pool, pools.Select(known => known.Name));
        }
    }

    private static Refusal UnknownPool(string name, IEnumerable<string> known) =>
        new(StatusCode.NotFound, "pool", $"the model has no pool {SafeText.Quote(name)}{Spelling.Suggest(name, known)}");

    private static ActiveLease Describe(LeaseState lease, SteadyClock clock) => new()
    {
        LeaseId = lease.Id.ToString(),
        RequestType = lease.Grant.RequestType,
        Pattern = lease.Grant.Pattern,
        Uses = { lease.Grant.Uses.ToDictionary() },
        ExpireTime = clock.ToWallTime(lease.EndMs).ToTimestamp(),
    };
}
