using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Plans again for the traffic that a running server has measured. Replanning is not from the paper.</summary>
public static class Replanner
{
    /// <summary>The default minimum gain, as a share of revenue. A smaller gain is not worth the disruption of a swap.</summary>
    public const double DefaultLeastGain = 0.002;

    // Good routing refuses so little that the whole of it may be less than that share. So where there are demands, it is also enough
    // to gain this share of the offered revenue that the serving plan does not earn.
    private const double LeastShareOfLoss = 0.02;

    /// <summary>Computes a tuned plan for the measured traffic and current capacities, and compares it with the serving plan.</summary>
    /// <param name="observed">The measured traffic, by the name of the request type.</param>
    /// <param name="capacities">Capacities, by pool name, that override the model's.</param>
    public static (Plan Plan, PlanContest Contest) Propose(
        Plan serving,
        IReadOnlyDictionary<string, Observed> observed,
        IReadOnlyDictionary<string, long> capacities,
        long seed,
        Job job) =>
        ProposeFor(TrafficEstimate.Of(serving.Model, observed), serving, capacities, seed, job);

    /// <summary>Whether a proposal is better enough than the serving plan to be applied, if the operator has set no minimum gain.</summary>
    internal static bool IsWorthApplying(Plan serving, Plan proposal, PlanContest contest)
    {
        var model = proposal.Model;
        if (model.Routing.Demands.IsEmpty)
        {
            return contest.GainsMoreThan(DefaultLeastGain);
        }

        // The first demands are worth having unless they do harm. Later estimates build on them, and monitoring needs a forecast.
        if (serving.Model.Routing.Demands.IsEmpty)
        {
            return contest.Gain.Mean + contest.Gain.HalfWidth >= 0;
        }

        var offered = RouteForecast.Of(model).OfferedRevenue + model.RequestTypes.Sum(type => type.ArrivalRate * type.Reward);
        var loss = Math.Max(0, offered - contest.Old.Mean);
        var leastGain = Math.Min(DefaultLeastGain * Math.Abs(contest.Old.Mean), LeastShareOfLoss * loss);
        return contest.Gain.Mean - contest.Gain.HalfWidth > leastGain;
    }

    /// <summary>Like <see cref="Propose"/>, for the serving model with traffic that has already been estimated.</summary>
    internal static (Plan Plan, PlanContest Contest) ProposeFor(
        Model model, Plan serving, IReadOnlyDictionary<string, long> capacities, long seed, Job job)
    {
        var planner = new Planner(model.WithCapacities(capacities), seed);
        var tuned = planner.Plan(Methods.Tuned, job).Plan;

        // The proposal keeps the model's own capacities, and ends with a fallback entry for each pattern that an override has shut
        // out. When a failed link comes back it is then used again, even if no replanner is running by then.
        var proposal = tuned with { Model = model, Ranking = [.. tuned.Ranking, .. CreateFallbackEntries(tuned)] };
        proposal = KeepPricesOfClosedPools(proposal, serving, capacities);

        var contest = PlanContest.Of(serving, proposal, capacities, seed, job);
        return (proposal with { Forecast = model.HasForecast ? contest.New.Mean : null }, contest);
    }

    /// <summary>A closed pool learns no price. It keeps the one that it has, so that it is not given away when it opens again.</summary>
    internal static Plan KeepPricesOfClosedPools(Plan proposal, Plan serving, IReadOnlyDictionary<string, long> capacities)
    {
        if (proposal.Prices.IsEmpty || serving.Prices.IsEmpty)
        {
            return proposal;
        }

        var prices = proposal.Prices.ToBuilder();
        foreach (var (position, pool) in proposal.Model.Pools.Index())
        {
            if (capacities.TryGetValue(pool.Name, out var capacity) && capacity == 0)
            {
                prices[position] = serving.Prices[position];
            }
        }

        return proposal with { Prices = prices.ToImmutable() };
    }

    /// <summary>Creates an entry for each profitable pattern that the plan leaves out and that is too large for one of its pools.</summary>
    private static List<RankingEntry> CreateFallbackEntries(Plan plan)
    {
        var model = plan.Model;
        var rankedPatterns = plan.Ranking.Select(entry => entry.Pattern).ToHashSet();

        List<RankingEntry> entries = [];
        for (var pattern = 0; pattern < model.Patterns.Length; pattern++)
        {
            var isProfitable = model.NetRevenue(pattern) > 0;
            var neverFits = model.Patterns[pattern].Uses.Any(use => use.Units > model.Pools[use.Pool].Capacity);
            if (isProfitable && neverFits && !rankedPatterns.Contains(pattern))
            {
                entries.Add(new RankingEntry(model.TypeOf(pattern), pattern));
            }
        }

        return entries;
    }
}
