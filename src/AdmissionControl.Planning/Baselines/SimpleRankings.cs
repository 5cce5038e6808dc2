using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The methods that need no iteration or simulation: each keeps the patterns in file order or sorts them once.</summary>
internal static class SimpleRankings
{
    /// <summary>The shares of each pool that trunk reservation tries to keep for first patterns.</summary>
    public static readonly decimal[] TrunkShares = [0.02m, 0.05m, 0.1m, 0.15m, 0.2m, 0.3m];

    /// <summary>Each request takes the first pattern that fits, in file order.</summary>
    public static Plan FirstFit(Model model) => TrunkReservation(model, share: 0);

    /// <summary>First-fit, except that only a type's first pattern may use the last <paramref name="share"/> of a pool.</summary>
    public static Plan TrunkReservation(Model model, decimal share)
    {
        List<RankingEntry> ranking = [];
        for (var pattern = 0; pattern < model.Patterns.Length; pattern++)
        {
            var type = model.TypeOf(pattern);
            var entry = new RankingEntry(type, pattern);
            if (pattern != model.FirstPatternOf(type))
            {
                entry = entry with { Headroom = TrunkHeadroom(model, pattern, share) };
            }

            ranking.Add(entry);
        }

        return new Plan(model, [.. ranking]);
    }

    /// <summary>Ranks by reduced cost at the duals of the fluid program, as Niño-Mora's primal-dual heuristic does.</summary>
    public static Plan Lp(Model model, LinearBound bound)
    {
        var order = IndexOrder.InFileOrder(model).Rerank(range => new IndexTerms(range.NetRevenue, bound.CapacityCharge(range.Pattern)));
        return new Plan(model, [.. order.ToRanking(reserves: false)]);
    }

    /// <summary>Jacko's rule: ranks by net revenue per unit-second used.</summary>
    public static Plan PricePerUnit(Model model)
    {
        return RankPatterns(model, RevenuePerUnitSecond, reserves: false);

        IndexTerms RevenuePerUnitSecond(int pattern)
        {
            var units = model.Patterns[pattern].Uses.Sum(use => (double)use.Units);
            var unitSeconds = model.Patterns[pattern].HoldingSeconds * units;
            return new IndexTerms(Gain: model.NetRevenue(pattern) / unitSeconds, Charge: 0);
        }
    }

    /// <summary>The paper's Max-Reward (section 5): an index policy that ranks the highest reward per second first.</summary>
    public static Plan MaxReward(Model model)
    {
        return RankPatterns(model, RewardPerSecond, reserves: true);

        IndexTerms RewardPerSecond(int pattern)
        {
            var reward = model.RequestTypes[model.TypeOf(pattern)].Reward;
            return new IndexTerms(Gain: reward / model.Patterns[pattern].HoldingSeconds, Charge: 0);
        }
    }

    /// <summary>The paper's Min-Cost (section 5): an index policy that ranks the lowest cost per second first.</summary>
    public static Plan MinCost(Model model)
    {
        var plan = RankPatterns(model, pattern => new IndexTerms(Gain: 0, Charge: model.CostRate(pattern)), reserves: true);

        // No index is positive, so the blocks would come first. Without them, a request is blocked only when nothing fits.
        return new Plan(model, [.. plan.Ranking.Where(entry => entry.Pattern is not null)]);
    }

    private static ImmutableArray<PoolUnits> TrunkHeadroom(Model model, int pattern, decimal share)
    {
        List<PoolUnits> headroom = [];
        foreach (var use in model.Patterns[pattern].Uses)
        {
            var units = (long)Math.Ceiling(share * model.Pools[use.Pool].Capacity);
            if (units > 0)
            {
                headroom.Add(new PoolUnits(use.Pool, units));
            }
        }

        return [.. headroom];
    }

    /// <summary>Ranks by an index that ignores congestion costs, so that each pattern has one entry for all its states.</summary>
    private static Plan RankPatterns(Model model, Func<int, IndexTerms> termsOfPattern, bool reserves)
    {
        var order = IndexOrder.InFileOrder(model.WithoutCongestion()).Rerank(range => termsOfPattern(range.Pattern));
        return new Plan(model, [.. order.ToRanking(reserves)]);
    }
}
