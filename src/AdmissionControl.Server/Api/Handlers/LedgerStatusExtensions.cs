using AdmissionControl.Core;
using AdmissionControl.Server.Durability;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>What the status and the metrics say of a pool that requests by their ends can use.</summary>
internal static class LedgerStatusExtensions
{
    /// <summary>What a request by its ends pays per second for the pool's next free unit, or for its last if it is full.</summary>
    /// <param name="pool">An index into <see cref="LedgerStatus.Pools"/>.</param>
    /// <returns>Null if the plan has no curves, or no such request can use the pool.</returns>
    public static double? GetRoutePrice(this LedgerStatus status, int pool)
    {
        var plan = status.ServingPlan.Plan;
        var state = status.Pools[pool];
        if (plan.Prices.IsEmpty || status.GetEnds(pool) is null || state.Capacity == 0)
        {
            return null;
        }

        var free = Math.Max(1, state.Capacity - state.Used);
        return plan.Model.Pools[pool].Cost + plan.Prices[pool].MeanPrice(units: 1, free, state.Capacity);
    }

    /// <returns>Null if the pool has no ends, or has left the model.</returns>
    public static PoolEnds? GetEnds(this LedgerStatus status, int pool) => status.ServingPlan.Model.Pools.ElementAtOrDefault(pool)?.Ends;
}
