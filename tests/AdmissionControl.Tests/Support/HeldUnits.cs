using AdmissionControl.Core;

namespace AdmissionControl.Tests;

/// <summary>Works out what the contract says that leases hold, from their hops and patterns and not from their own totals.</summary>
internal static class HeldUnits
{
    /// <summary>The bandwidth for each hop of each path, or the units of the pattern. It leaves an old path out.</summary>
    public static Dictionary<string, long> NeededBy(Grant grant)
    {
        if (grant.Route is not { } route)
        {
            return grant.PoolUses.ToDictionary(use => use.Pool.Name, use => use.Units);
        }

        var extra = grant.ExtraPaths;
        GrantedHop[] hops = [.. grant.Hops, .. extra.Return, .. extra.Backup, .. extra.BackupReturn];
        return hops.CountBy(hop => hop.Pool).ToDictionary(pool => pool.Key, pool => checked(pool.Value * route.Bandwidth));
    }

    /// <summary>In each pool, the larger of two needs.</summary>
    public static Dictionary<string, long> Larger(Dictionary<string, long> first, Dictionary<string, long> second) =>
        first.Concat(second).AggregateBy(use => use.Key, 0L, (most, use) => Math.Max(most, use.Value)).ToDictionary();

    public static Dictionary<string, long> Sum(IEnumerable<Dictionary<string, long>> leases) =>
        leases.SelectMany(uses => uses).AggregateBy(use => use.Key, 0L, (sum, use) => checked(sum + use.Value)).ToDictionary();

    /// <summary>This is many times quicker than <c>Assert.Equal</c>, which runs only to describe a difference.</summary>
    public static void AssertEqual(Dictionary<string, long> expected, IEnumerable<(string Pool, long Units)> uses)
    {
        var actual = uses.ToDictionary();
        if (actual.Count != expected.Count || expected.Any(use => actual.GetValueOrDefault(use.Key) != use.Value))
        {
            Assert.Equal(expected, actual);
        }
    }
}
