namespace AdmissionControl.Core;

// The units of requests by their ends. A lease's hops name their pools, and are looked up by name in whichever plan is serving. So a
// swap need not touch a lease, and a pool that has left the model is found for as long as a lease uses it.
public sealed partial class PreparedPlan
{
    // The part of each pool's use that is by such leases. A swap works out their cost under the new model from it.
    private readonly long[] _routedUnits;
    private readonly bool _hasCosts;

    /// <summary>It is null if no pool has ends.</summary>
    internal Router? Router { get; }

    internal PlanHops Hops { get; }

    /// <summary>Whether some node of the previous plan is not in this one.</summary>
    internal bool HasLostNodes { get; private init; }

    internal bool HasRoutedLeases => _routedUnits.AsSpan().ContainsAnyExcept(0);

    /// <summary>Takes units in the pool of each arc, or takes none if any of them lacks room.</summary>
    internal bool TryTakePath(ReadOnlySpan<int> path, long bandwidth)
    {
        var arcs = Plan.Model.Graph.Arcs;
        for (var taken = 0; taken < path.Length; taken++)
        {
            // Each pool is checked after the earlier ones are taken, so that even a path that crossed one twice could not overbook it.
            var pool = arcs[path[taken]].Pool;
            if (Occupancy.Free[pool] < bandwidth)
            {
                foreach (var arc in path[..taken])
                {
                    AddRoutedUnits(arcs[arc].Pool, -bandwidth);
                }

                return false;
            }

            AddRoutedUnits(pool, bandwidth);
        }

        return true;
    }

    /// <summary>What the pools of one lease cost per second. A pool that has left the model costs nothing.</summary>
    internal double CostRateOfRoute(Grant grant)
    {
        if (!_hasCosts)
        {
            return 0;
        }

        var unitCost = 0.0;
        foreach (var hop in grant.Hops)
        {
            unitCost += CostOf(_poolsByName[hop.Pool]);
        }

        return unitCost * grant.Route!.Bandwidth;
    }

    /// <summary>The sum of <see cref="CostRateOfRoute"/> over all live leases.</summary>
    internal double CostRateOfAllRoutes()
    {
        var costRate = 0.0;
        for (var pool = 0; pool < _routedUnits.Length; pool++)
        {
            costRate += CostOf(pool) * _routedUnits[pool];
        }

        return costRate;
    }

    private double CostOf(int pool) => IsInModel(pool) ? Plan.Model.Pools[pool].Cost : 0;

    private void AddRoutedUnits(GrantedHop[] hops, long units)
    {
        foreach (var hop in hops)
        {
            AddRoutedUnits(_poolsByName[hop.Pool], units);
        }
    }

    private void AddRoutedUnits(int pool, long units)
    {
        Occupancy.Free[pool] -= units;
        _routedUnits[pool] += units;
    }
}
