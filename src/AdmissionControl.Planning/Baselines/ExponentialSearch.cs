using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Finds the best setting of the exponential rule for a model, so that a comparison shows that rule at its best. The choice is made on the
/// very arrivals that the comparison reports, which is an advantage that no other method gets.
/// </summary>
internal static class ExponentialSearch
{
    // The price in a full pool is tried at this many levels, from a fraction of the lowest value to a multiple of the highest.
    private const int PriceLevels = 6;
    private const double LowestPrice = 0.125;
    private const double HighestPrice = 2;

    // Every setting gets a short simulation, and the best few get the full one.
    private const int ScreeningReplications = 2;
    private const int Finalists = 3;

    private static readonly double[] Ranges = [30, 1000, 100_000];

    /// <summary>Follows the rule for requests by their ends, and first-fit for request types.</summary>
    public static Strategy CreateStrategy(Model model, ExponentialPrices prices)
    {
        var curves = prices.ToCurves(model, UnitValues.Of(model).Lowest);
        return Strategy.Of(SimpleRankings.FirstFit(model) with { Prices = curves });
    }

    public static (ExponentialPrices Prices, SimulationResult Result) FindBest(Model model, Simulator simulator, Job job)
    {
        var settings = ListSettings(model);
        List<(ExponentialPrices Prices, double Revenue)> screened = [];
        foreach (var (position, prices) in settings.Index())
        {
            var part = job.Part($"setting {position + 1} of {settings.Count}");
            screened.Add((prices, simulator.Run(CreateStrategy(model, prices), ScreeningReplications, part).Revenue.Mean));
        }

        var finalists = screened.OrderByDescending(setting => setting.Revenue).Take(Finalists).Select(setting => setting.Prices);
        return finalists
            .Select(prices => (Prices: prices, Result: simulator.Run(CreateStrategy(model, prices), job)))
            .MaxBy(finalist => finalist.Result.Revenue.Mean);
    }

    private static List<ExponentialPrices> ListSettings(Model model)
    {
        var values = UnitValues.Of(model);
        var span = HighestPrice * values.Highest / (LowestPrice * values.Lowest);
        List<ExponentialPrices> settings = [];
        for (var level = 0; level < PriceLevels; level++)
        {
            var fullPrice = LowestPrice * Math.Pow(span, level / (PriceLevels - 1.0));
            settings.AddRange(Ranges.Select(range => new ExponentialPrices(fullPrice, range)));
        }

        return settings;
    }
}
