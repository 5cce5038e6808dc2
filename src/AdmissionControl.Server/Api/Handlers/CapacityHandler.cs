using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' call SetPoolCapacity, which overrides a pool's capacity or clears the override.</summary>
internal sealed class CapacityHandler(DomainRouter router)
{
    public Task<SetPoolCapacityResponse> SetPoolCapacityAsync(SetPoolCapacityRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => SetLocallyAsync(domain, request, call));

    private static async Task<SetPoolCapacityResponse> SetLocallyAsync(Domain domain, SetPoolCapacityRequest request, CallContext call)
    {
        var pool = RequestFields.RequireName("pool", request.Pool);
        var hasCapacity = request.Capacity is not null;
        if (hasCapacity == request.Clear || request.Capacity < 0)
        {
            throw ApiException.InvalidArgument("capacity", "give either a capacity of 0 or more, or clear");
        }

        var caller = CallerAuthenticator.DescribeCaller(call.Http);
        LedgerStatus? status;
        try
        {
            status = await domain.DurableLedger.RunAsync(session => SetCapacity(session, pool, request.Capacity));
        }
        catch (ApiException)
        {
            domain.Log.ChangeInDoubt($"the capacity of {SafeText.Quote(pool)}", caller);
            throw;
        }

        if (status is null)
        {
            var knownPools = domain.DurableLedger.Session?.ServingPlan.Model.Pools.Select(known => known.Name);
            throw LeaseHandlers.UnknownPoolError(pool, knownPools ?? []);
        }

        var newCapacity = request.Clear ? "the model's" : $"{request.Capacity}";
        domain.Log.CapacitySet(SafeText.Quote(pool), newCapacity, caller);
        return await CreateResponseAsync(domain, status, pool);
    }

    /// <returns>The status just after the change, or null if there is no such pool.</returns>
    private static LedgerStatus? SetCapacity(LedgerSession session, string pool, long? capacity)
    {
        if (!session.TrySetCapacity(pool, capacity))
        {
            return null;
        }

        return LedgerStatus.Capture(session);
    }

    /// <summary>The response lists the leases on the pool, since an operator who closes a pool must move them next.</summary>
    private static async Task<SetPoolCapacityResponse> CreateResponseAsync(Domain domain, LedgerStatus status, string pool)
    {
        var poolIndex = Array.FindIndex(status.Pools, known => known.Name == pool);
        if (poolIndex < 0)
        {
            // The override that was cleared was that of a pool that has left the model, and is empty.
            return new SetPoolCapacityResponse { Pool = new PoolStatus { Name = pool } };
        }

        var page = await LeaseHandlers.ListLocallyAsync(domain, new ListLeasesRequest { Pool = pool }, CancellationToken.None);
        return new SetPoolCapacityResponse
        {
            Pool = StatusHandlers.ToPoolStatus(status, poolIndex),
            Leases = { page.Leases },
            NextPageToken = page.NextPageToken,
        };
    }
}
