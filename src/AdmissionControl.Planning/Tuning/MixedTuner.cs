using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The ranking of the method <c>tuned</c>, for a model whose request types share their pools with demands.</summary>
/// <remarks>
/// The price curves were learned from the bids of both kinds of traffic. The ranking is fitted to those same prices, so it keeps room for
/// valuable requests by their ends just as it does for other request types.
/// </remarks>
internal static class MixedTuner
{
    public static PlanResult Plan(Model original, LearnedPrices prices, long seed, Job job)
    {
        var scaled = new ScaledModel(original);
        var model = scaled.Model;
        var bound = LinearBound.Fluid(model);
        var unranked = scaled.FromOriginal(new Plan(original, Ranking: []) { Prices = prices.Curves });

        var table = new PriceTable(model, bound);
        table.CopyPricesFrom(unranked.Prices);
        var network = SimulatedNetwork.Create(model, seed, SeedOffsets.PriceLearning, routePolicy: new PlanRoutePolicy(unranked));
        network.Run(new PricePolicy(model, table).Choose, TimeScales.From(model).SecondsFor(arrivals: 2000, holdingTimes: 4), job.Stop);

        job.Report("fitting the ranking to the prices");
        var sample = new StateSampler(model, table, unranked.Prices, seed, job).Collect([network]);
        var entriesByType = job.ParallelMap(model.RequestTypes.Length, type => RankingFitter.Fit(model, type, table, sample));
        var fitted = unranked with { Ranking = [.. entriesByType.SelectMany(entries => entries)] };

        List<Plan> candidates =
        [
            fitted,
            unranked with { Ranking = SimpleRankings.Lp(model, bound).Ranking, Method = Methods.Lp },
            unranked with { Ranking = SimpleRankings.FirstFit(model).Ranking, Method = Methods.FirstFit },
        ];
        var best = CandidateSelector.SelectBest(candidates, bound, [network], seed, job);
        var plan = scaled.ToOriginal(best) with { Gamma = prices.MeanPrices, Prices = prices.Curves };
        var source = best.Method ?? "prices by occupancy";
        return new PlanResult(plan, [$"Ranking: from {source}, the best of {candidates.Count} candidates"]);
    }
}
