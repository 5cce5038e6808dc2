namespace AdmissionControl.Core;

/// <summary>Works out the units of a <see cref="Grant"/>, by pool name. In each result, a pool appears at most once.</summary>
internal static class GrantUnits
{
    /// <summary>All that the lease holds. A flow is on its old path or its new one, so a pool on both holds the larger need.</summary>
    public static IEnumerable<(string Pool, long Units)> Held(Grant grant)
    {
        if (grant.Old is not { } old)
        {
            return Needed(grant);
        }

        var uses = Needed(grant).Concat(Needed(old));
        return Combine(uses, Math.Max);
    }

    /// <summary>What the lease holds, less the units of its pattern if it has one. The ledger counts those by pattern.</summary>
    public static IEnumerable<(string Pool, long Units)> HeldBeyondPattern(Grant grant)
    {
        if (grant.Route is not null)
        {
            return Held(grant);
        }

        var uses = Held(grant).Concat(Needed(grant));
        return Combine(uses, (held, needed) => held - needed).Where(use => use.Units > 0);
    }

    /// <summary>What its present paths or pattern need, apart from any old one.</summary>
    public static IEnumerable<(string Pool, long Units)> Needed(Grant grant)
    {
        if (grant.Route is not { } route)
        {
            return grant.PoolUses.Select(use => (use.Pool.Name, use.Units));
        }

        if (ReferenceEquals(grant.ExtraPaths, ExtraPaths.None))
        {
            return OnOnePath(grant.Hops, route.Bandwidth);
        }

        // A two-way pool carries both directions of a bidirectional flow.
        var uses = grant.Hops.Concat(grant.ExtraPaths.AllHops).Select(hop => (hop.Pool, route.Bandwidth));
        return Combine(uses, (first, second) => checked(first + second));
    }

    private static (string Pool, long Units)[] OnOnePath(GrantedHop[] hops, long bandwidth)
    {
        var uses = new (string Pool, long Units)[hops.Length];
        for (var index = 0; index < uses.Length; index++)
        {
            uses[index] = (hops[index].Pool, bandwidth);
        }

        return uses;
    }

    private static IEnumerable<(string Pool, long Units)> Combine(
        IEnumerable<(string Pool, long Units)> uses, Func<long, long, long> combine)
    {
        OrderedDictionary<string, long> unitsByPool = [];
        foreach (var (pool, units) in uses)
        {
            unitsByPool[pool] = unitsByPool.TryGetValue(pool, out var earlier) ? combine(earlier, units) : units;
        }

        return unitsByPool.Select(entry => (entry.Key, entry.Value));
    }
}
