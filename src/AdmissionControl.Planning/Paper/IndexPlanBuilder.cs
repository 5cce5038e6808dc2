using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Turns a ranking into a plan for the policy that the paper's section 5 calls INDEX(ε_M). Every entry reserves, so the server's
/// decision rule acts as the paper's Algorithm 2.
/// </summary>
/// <remarks>
/// The paper defines ε in an e-companion, so the reading here is our own. Among the entries that use a pool, headroom rises evenly
/// with rank from 0 to ε_M × capacity, rounded down.
/// </remarks>
internal static class IndexPlanBuilder
{
    public static Plan Build(Model model, string method, IndexOrder order, double[] gamma, double epsilon)
    {
        var entriesPerPool = CountPatternsPerPool(model, order.Ranges.Select(range => model.Patterns[range.Pattern]));
        var higherEntriesPerPool = new int[model.Pools.Length];

        List<RankingEntry> ranking = [];
        foreach (var entry in order.ToRanking(reserves: true))
        {
            if (entry.Pattern is not { } pattern)
            {
                ranking.Add(entry);
                continue;
            }

            List<PoolUnits> headroom = [];
            foreach (var (pool, _) in model.Patterns[pattern].Uses)
            {
                var units = ComputeHeadroom(epsilon, model.Pools[pool].Capacity, higherEntriesPerPool[pool], entriesPerPool[pool]);
                higherEntriesPerPool[pool]++;
                if (units > 0)
                {
                    headroom.Add(new PoolUnits(pool, units));
                }
            }

            ranking.Add(entry with { Headroom = [.. headroom] });
        }

        return new Plan(model, [.. ranking]) { Method = method, Gamma = [.. gamma] };
    }

    /// <summary>Counts, for each pool, how many of these patterns use it.</summary>
    public static int[] CountPatternsPerPool(Model model, IEnumerable<Pattern> patterns)
    {
        var counts = new int[model.Pools.Length];
        foreach (var use in patterns.SelectMany(pattern => pattern.Uses))
        {
            counts[use.Pool]++;
        }

        return counts;
    }

    private static long ComputeHeadroom(double epsilon, long capacity, int rankInPool, int entriesInPool)
    {
        // This uses decimal because in binary floating point 0.29 × 100 rounds down to 28.
        var maxHeadroom = (decimal)epsilon * capacity;
        return (long)(maxHeadroom * rankInPool / Math.Max(1, entriesInPool - 1));
    }
}
