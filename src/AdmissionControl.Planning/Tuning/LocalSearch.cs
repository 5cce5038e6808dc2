using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Improves a plan by hill climbing on its exact revenue. Each move changes one entry's rank, headroom, states or reservation. This is
/// for tiny models, where one lease is a large part of a pool and prices are too coarse a guide.
/// </summary>
internal sealed class LocalSearch
{
    /// <summary>The search is quick enough only if the exact revenue of one plan takes no more work than this.</summary>
    public const double MaxWorkPerPlan = 3e6;

    private const double MaxTotalWork = 4e8;
    private const int MaxPlans = 5000;

    // A plan is skipped if its revenue has not converged after this multiple of the estimated work.
    private const double MaxWorkOverEstimate = 100;

    // A smaller relative gain does not count as an improvement.
    private const double MinImprovement = 1e-7;

    private readonly ExactSolver _solver;
    private readonly Job _job;
    private Plan _bestPlan;
    private double _bestRevenue;
    private int _plansLeft;

    private LocalSearch(Plan firstPlan, ExactSolver solver, Job job)
    {
        _solver = solver;
        _job = job;
        _bestPlan = firstPlan;
        _bestRevenue = ComputeRevenue(firstPlan);
        _plansLeft = (int)Math.Min(MaxPlans, MaxTotalWork / solver.EstimatedWork);
    }

    /// <summary>Starts from the best candidate, and moves to the best neighbour until none is better or the budget runs out.</summary>
    public static Plan FindBest(IReadOnlyList<Plan> candidates, ExactSolver solver, Job job)
    {
        job.Report("searching on exact revenue");

        var search = new LocalSearch(candidates[0], solver, job);
        search.KeepBestOf(candidates);
        search.Climb();
        return search._bestPlan;
    }

    private void Climb()
    {
        while (_plansLeft > 0)
        {
            var current = _bestPlan;
            KeepBestOf([.. EnumerateNeighbours(current).Take(_plansLeft)]);
            if (_bestPlan == current)
            {
                return;
            }
        }
    }

    private void KeepBestOf(IReadOnlyList<Plan> plans)
    {
        _plansLeft -= plans.Count;
        var revenues = _job.ParallelMap(plans.Count, index => ComputeRevenue(plans[index]));
        foreach (var (plan, revenue) in plans.Zip(revenues))
        {
            if (revenue > _bestRevenue + (MinImprovement * Math.Abs(_bestRevenue)))
            {
                _bestPlan = plan;
                _bestRevenue = revenue;
            }
        }
    }

    private double ComputeRevenue(Plan plan) =>
        _solver.TryComputeRevenue(plan, MaxWorkOverEstimate * _solver.EstimatedWork, _job.Stop) ?? double.MinValue;

    private static IEnumerable<Plan> EnumerateNeighbours(Plan plan)
    {
        var ranking = plan.Ranking;
        foreach (var (rank, entry) in ranking.Index())
        {
            foreach (var variant in EnumerateVariants(plan.Model, entry))
            {
                yield return plan with { Ranking = ranking.SetItem(rank, variant) };
            }

            // An entry that reserves is tried at every higher rank. Any other is tried just above each entry of its own type.
            var otherEntries = ranking.RemoveAt(rank);
            for (var newRank = 0; newRank < rank; newRank++)
            {
                if (entry.Reserves || ranking[newRank].RequestType == entry.RequestType)
                {
                    yield return plan with { Ranking = otherEntries.Insert(newRank, entry) };
                }
            }
        }
    }

    private static IEnumerable<RankingEntry> EnumerateVariants(Model model, RankingEntry entry)
    {
        if (entry.Pattern is not { } pattern)
        {
            yield break;
        }

        yield return entry with { Reserves = !entry.Reserves };
        yield return entry with { Headroom = [] };

        foreach (var (pool, _) in model.Patterns[pattern].Uses)
        {
            var step = SmallestLeaseIn(model, pool);
            long[] newHeadrooms = [entry.HeadroomIn(pool) - step, entry.HeadroomIn(pool) + step];
            foreach (var units in newHeadrooms.Where(units => units >= 0))
            {
                yield return WithHeadroom(entry, pool, units);
            }
        }

        // A limit at the last state in which a lease fits is the same as no limit.
        var lastState = StateRanges.MaxLeases(model, pattern) - 1;
        for (var state = entry.MinState; state <= lastState; state++)
        {
            yield return entry with { MaxState = state == lastState ? long.MaxValue : state };
        }
    }

    private static long SmallestLeaseIn(Model model, int pool) =>
        model.Patterns.SelectMany(pattern => pattern.Uses).Where(use => use.Pool == pool).Min(use => use.Units);

    private static RankingEntry WithHeadroom(RankingEntry entry, int pool, long units)
    {
        var otherPools = entry.Headroom.Where(headroom => headroom.Pool != pool);
        var allPools = otherPools.Append(new PoolUnits(pool, units));
        return entry with { Headroom = [.. allPools.Where(headroom => headroom.Units > 0)] };
    }
}
