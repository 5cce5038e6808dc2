namespace AdmissionControl.Core;

// The units of requests by their ends. A lease's hops name their pools, and are looked up by name in whichever plan is serving. So a
// swap need not touch a lease, and a pool that has left the model is found for as long as a lease uses it. The units
// that the lease of a request type keeps from its old pattern are counted by name in the same way.
public sealed partial class PreparedPlan
{
    // The part of each pool's use that is by such leases. A swap works out their cost under the new model from it.
    private readonly long[] _routedUnits;
    private readonly bool _hasCosts;

    // Working space, made when a lease is first modified.
    private Occupancy? _occupancyCopy;

    /// <summary>It is null if no pool has ends.</summary>
    internal Router? Router { get; }

    /// <summary>It is null if no pool has ends.</summary>
    internal FlowRouter? FlowRouter { get; }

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

    /// <summary>Whether every pool has room for what a lease would hold with a new grant, beyond what it holds now.</summary>
    /// <param name="held">The lease's present grant, or null for a new lease.</param>
    internal bool HasRoomFor(Grant wanted, Grant? held)
    {
        var heldUnits = held?.Uses.ToDictionary() ?? [];
        foreach (var (pool, units) in wanted.Uses)
        {
            var addedUnits = units - heldUnits.GetValueOrDefault(pool);
            if (addedUnits > 0 && Occupancy.Free[_poolsByName[pool]] < addedUnits)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The occupancy of the model's own pools and patterns as it would be without one live lease.</summary>
    /// <returns>A copy, which is valid until the next call.</returns>
    internal Occupancy CopyOccupancyWithout(Grant grant)
    {
        var copy = _occupancyCopy ??= new Occupancy(Plan.Model);
        Occupancy.CopyTo(copy);
        foreach (var (name, units) in grant.Uses)
        {
            var pool = FindPool(name);
            if (pool >= 0)
            {
                copy.Free[pool] += units;
            }
        }

        if (grant.Route is null && grant.PatternHandle.Position < copy.Live.Length)
        {
            copy.Live[grant.PatternHandle.Position]--;
        }

        return copy;
    }

    /// <summary>What one lease's units cost per second, apart from a pattern's. A pool that has left the model costs nothing.</summary>
    internal double CostRateOfNamedUnits(Grant grant)
    {
        if (!_hasCosts || grant.HoldsOnlyAPattern)
        {
            return 0;
        }

        return GrantUnits.HeldBeyondPattern(grant).Sum(use => CostOf(_poolsByName[use.Pool]) * use.Units);
    }

    /// <summary>The sum of <see cref="CostRateOfNamedUnits"/> over all live leases.</summary>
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

    private void AddNamedUnits(Grant grant, int leaseCount)
    {
        if (!grant.IsSinglePath)
        {
            foreach (var (pool, units) in GrantUnits.HeldBeyondPattern(grant))
            {
                AddRoutedUnits(_poolsByName[pool], leaseCount * units);
            }
        }
        else if (grant.Route is { } route)
        {
            foreach (var hop in grant.Hops)
            {
                AddRoutedUnits(_poolsByName[hop.Pool], leaseCount * route.Bandwidth);
            }
        }
    }

    private void AddRoutedUnits(int pool, long units)
    {
        Occupancy.Free[pool] -= units;
        _routedUnits[pool] += units;
    }
}
