using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>Formats what a plan earns, which request types it blocks, and how full it keeps the pools.</summary>
internal static class OutcomeView
{
    private const int MaxForecastRows = 5;
    private const int MaxSimulationRows = 15;

    // A type with fewer arrivals than this could have the highest blocking by chance, so it is listed after the others.
    private const int MinArrivalsToRank = 30;

    // Blocking is compared only to the precision at which it is shown, which is a tenth of a percent.
    private const int BlockingDecimals = 3;

    public static List<string> Format(Forecast forecast)
    {
        List<string> lines =
        [
            "",
            $"Expected revenue: {DescribeRevenue(forecast.Revenue, forecast.Bound)}",
            $"Gain over first-fit: {DescribeGain(forecast)}",
        ];
        if (forecast.StandInScale is { } scale)
        {
            lines.Add($"The model is large, so these come from a stand-in at {scale:G2} of its size, with its slowest types sped up.");
        }

        lines.AddRange(FormatTables(forecast.RequestTypes, forecast.Pools, MaxForecastRows));
        return lines;
    }

    public static List<string> Format(SimulationResult result)
    {
        var arrivals = result.RequestTypes.Sum(type => type.Arrivals);
        return
        [
            $"Revenue: {DescribeRevenue(result.Revenue, result.Bound)}",
            $"Blocked: {TextFormat.Percent(result.Blocking)} of {TextFormat.Count(arrivals, "request")}",
            .. FormatTables(result.RequestTypes, result.Pools, MaxSimulationRows),
        ];
    }

    private static string DescribeRevenue(Estimate revenue, double bound)
    {
        var amount = TextFormat.Amount(revenue);
        var share = TextFormat.ShareOfBound(revenue, bound);
        if (share.Length == 0)
        {
            return $"{amount} a second, against a bound of {bound:G7}";
        }

        return $"{amount} a second, {share} of the bound of {bound:G7}";
    }

    private static string DescribeGain(Forecast forecast)
    {
        var firstFit = forecast.FirstFit;
        if (firstFit > 0)
        {
            var relativeGain = TextFormat.Gain(forecast.Gain.ShareOf(firstFit));
            return $"{relativeGain} (first-fit earns {TextFormat.Percent(firstFit / forecast.Bound)} of the bound)";
        }

        return $"{TextFormat.Amount(forecast.Gain)} a second (first-fit earns {firstFit:G5})";
    }

    private static List<string> FormatTables(IReadOnlyList<TypeOutcome> types, IReadOnlyList<PoolOutcome> pools, int maxRows) =>
    [
        "",
        .. FormatMostBlockedTypes(types, maxRows),
        "",
        .. FormatHighestPricedPools(pools, maxRows),
    ];

    private static IEnumerable<string> FormatMostBlockedTypes(IReadOnlyList<TypeOutcome> types, int maxRows)
    {
        var ranked = types
            .OrderBy(type => type.Arrivals < MinArrivalsToRank)
            .ThenByDescending(type => Math.Round(type.Blocking, BlockingDecimals))
            .ThenByDescending(type => type.Blocked);

        List<string[]> rows = [[FormatHeading("most blocked types", types.Count, maxRows), "blocked"]];
        foreach (var type in ranked.Take(maxRows))
        {
            rows.Add([type.Name, TextFormat.Percent(type.Blocking)]);
        }

        return Table.Format(rows, leftAligned: [0]);
    }

    private static IEnumerable<string> FormatHighestPricedPools(IReadOnlyList<PoolOutcome> pools, int maxRows)
    {
        var ranked = pools.OrderByDescending(pool => pool.Price).ThenByDescending(pool => pool.Use);

        var heading = FormatHeading("dearest pools", pools.Count, maxRows);
        List<string[]> rows = [[heading, "capacity", "mean use", "one more unit earns, a second"]];
        foreach (var pool in ranked.Take(maxRows))
        {
            rows.Add([pool.Name, $"{pool.Capacity}", TextFormat.Percent(pool.Use), $"{pool.Price:G3}"]);
        }

        return Table.Format(rows, leftAligned: [0]);
    }

    private static string FormatHeading(string title, int count, int maxRows)
    {
        if (count > maxRows)
        {
            return $"{title} ({maxRows} of {count:N0})";
        }

        return title;
    }
}
