namespace AdmissionControl.Planning;

/// <summary>Solves a <see cref="BoundProgram"/> over all paths, by adding those that would gain at each solution's prices.</summary>
internal static class ColumnGeneration
{
    /// <summary>
    /// Without preprocessing, each solution starts from the one before. A solution that is slightly imprecise is accepted, because demands
    /// can differ by many orders of magnitude, and a later round corrects it.
    /// </summary>
    public const string SolverParameters = "use_preprocessing: false, change_status_to_imprecise: false";

    // If one of these limits is reached, the result is still a bound, but may be above the program's optimum.
    private const int MaxRounds = 200;
    private const long MaxSimplexIterations = 25_000;

    // A routing must gain more than this, in the scaled objective, to be added. Smaller gains are the solver's rounding.
    private const double MinGain = 1e-7;

    // A routing that spreads the traffic is added in place of the cheapest one if it has this share of that one's gain.
    private const double MinShareOfGain = 0.9;

    // The solver cannot price a pool that is worth less than this in the scaled objective.
    private const double MinPoolWorth = 1e-7;

    /// <param name="solve">Solves the program as it stands, and returns its revenue and the dual price of each pool.</param>
    /// <returns>The bound and the revenue of the last solution, per second.</returns>
    public static (double Bound, double Attained) FindBound(
        PathColumns columns, CommodityRouter router, double revenueScale, Func<(double Revenue, double[] Gamma)> solve)
    {
        // A tiny pool would stay free, and seem to carry any demand. So it is priced out, and the bound is credited with all its units.
        var surcharges = router.PriceOutSmallPools(MinPoolWorth * revenueScale);
        var credit = router.WorthOfPools(surcharges);

        var bound = double.PositiveInfinity;
        var attained = 0.0;
        var iterations = 0L;
        for (var round = 0; round < MaxRounds && iterations < MaxSimplexIterations; round++)
        {
            // The first round has no paths yet, and gives a bound. If the solver cannot finish a later one, that bound still holds.
            double revenue;
            double[] gamma;
            try
            {
                (revenue, gamma) = solve();
            }
            catch (PlanningException) when (round > 0)
            {
                break;
            }

            attained = revenue;
            iterations += round > 0 ? columns.LastIterations : 0;

            // By duality, no routing over all paths earns more than this solution plus what each group would gain at its prices.
            var groupPrices = columns.ReadGroupPrices();
            double[] prices = [.. gamma.Zip(surcharges, (price, surcharge) => price + surcharge)];
            var routings = router.RouteAll(prices);
            bound = Math.Min(bound, revenue + credit + routings.Sum(GainOf));

            var better = routings.FindAll(routing => GainOf(routing) > MinGain * revenueScale);
            var overloadedPools = columns.FindOverloadedPools();
            if (better.Count == 0 && overloadedPools.Count == 0)
            {
                break;
            }

            columns.Enforce(overloadedPools);
            columns.LimitIterations(MaxSimplexIterations - iterations);
            if (better.Count > 0)
            {
                var spread = router.SpreadAll(prices);
                foreach (var cheapest in better)
                {
                    var isSpreadAsGood = GainOf(spread[cheapest.Group]) >= MinShareOfGain * GainOf(cheapest);
                    columns.Add(isSpreadAsGood ? spread[cheapest.Group] : cheapest);
                }
            }

            double GainOf(GroupRouting routing) => Math.Max(0, routing.Surplus - groupPrices[routing.Group]);
        }

        return (bound, attained);
    }
}
