namespace AdmissionControl.Planning;

/// <summary>Solves a <see cref="BoundProgram"/> over all paths, by adding those that would gain at each solution's prices.</summary>
internal static class ColumnGeneration
{
    /// <summary>
    /// Without preprocessing, each solution starts from the one before. A solution that is slightly imprecise is accepted, because demands
    /// can differ by many orders of magnitude, and a later round corrects it.
    /// </summary>
    public const string SolverParameters = "use_preprocessing: false, change_status_to_imprecise: false";

    // If one of these limits is reached, the result is still a bound, but may be above the program's optimum. The work of a round is
    // counted as the number of coefficients.
    private const int MaxRounds = 200;
    private const double MaxWork = 1e7;

    // A routing must gain more than this, in the scaled objective, to be added. Smaller gains are the solver's rounding.
    private const double MinGain = 1e-7;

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
        var work = 0.0;
        for (var round = 0; round < MaxRounds && work < MaxWork; round++)
        {
            var (revenue, gamma) = solve();
            attained = revenue;
            work += columns.CoefficientCount;

            // By duality, no routing over all paths earns more than this solution plus what each group would gain at its prices.
            var groupPrices = columns.ReadGroupPrices();
            var routings = router.RouteAll([.. gamma.Zip(surcharges, (price, surcharge) => price + surcharge)]);
            bound = Math.Min(bound, revenue + credit + routings.Sum(GainOf));

            var better = routings.FindAll(routing => GainOf(routing) > MinGain * revenueScale);
            var overloadedPools = columns.FindOverloadedPools();
            if (better.Count == 0 && overloadedPools.Count == 0)
            {
                break;
            }

            columns.Enforce(overloadedPools);
            better.ForEach(columns.Add);

            double GainOf(GroupRouting routing) => Math.Max(0, routing.Surplus - groupPrices[routing.Group]);
        }

        return (bound, attained);
    }
}
