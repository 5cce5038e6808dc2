using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>Formats what a plan earns, which requests it blocks, and how full it keeps the pools.</summary>
internal static class OutcomeView
{
    private const int MaxForecastRows = 5;
    private const int MaxSimulationRows = 15;

    // A type with fewer arrivals than this could have the highest blocking by chance, so it is listed after the others.
    private const int MinArrivalsToRank = 30;

    // Blocking is compared only to the precision at which it is shown, which is a tenth of a percent.
    private const int BlockingDecimals = 3;

    public static List<string> Format(Forecast forecast, AmountFormat amounts)
    {
        List<string> lines =
        [
            "",
            $"Expected revenue: {DescribeRevenue(forecast.Revenue, forecast.Bound)}",
            $"Gain over first-fit: {DescribeGain(forecast)}",
        ];
        if (forecast.RefusedByCspf is { } refusedByCspf)
        {
            var cspf = TextFormat.Refused(refusedByCspf);
            lines.Add($"Refused: {TextFormat.Refused(forecast.Refused)} of the offered revenue (CSPF refuses {cspf})");
        }

        if (forecast.StandInScale is { } scale)
        {
            var size = ReadableNumber.Format(scale, digits: 2);
            lines.Add($"The model is large, so these come from a stand-in at {size} of its size, with its slowest types sped up.");
        }

        lines.AddRange(FormatMostBlocked("types", forecast.RequestTypes, MaxForecastRows));
        lines.AddRange(FormatMostBlocked("classes", WithArrivals(forecast.Classes), MaxForecastRows));
        lines.AddRange(FormatHighestPricedPools(forecast.Pools, amounts, MaxForecastRows));
        return lines;
    }

    public static List<string> Format(SimulationResult result, AmountFormat amounts)
    {
        var arrivals = result.RequestTypes.Concat(result.Classes).Sum(outcome => outcome.Arrivals);
        List<string> lines =
        [
            $"Revenue: {DescribeRevenue(result.Revenue, result.Bound)}",
            $"Blocked: {TextFormat.Percent(result.Blocking)} of {TextFormat.Count(arrivals, "request")}",
        ];
        if (result.IsBoundOfOfferedRevenue)
        {
            lines.Add("The trace is too short for the long-run bound to hold, so the bound is what admitting every request would earn.");
        }

        if (result.Classes.Count > 0)
        {
            lines.Add($"Refused: {TextFormat.Refused(result.Refused)} of the offered revenue");
        }

        var demands = result.Pairs.Select(pair => new TypeOutcome($"{pair.From} to {pair.To}", pair.Arrivals, pair.Blocked));
        lines.AddRange(FormatMostBlocked("types", result.RequestTypes, MaxSimulationRows));
        lines.AddRange(FormatMostBlocked("classes", WithArrivals(result.Classes), MaxSimulationRows));
        lines.AddRange(FormatMostBlocked("demands", [.. demands], MaxSimulationRows));
        lines.AddRange(FormatHighestPricedPools(result.Pools, amounts, MaxSimulationRows));
        return lines;
    }

    private static string DescribeRevenue(Estimate revenue, double bound)
    {
        var amount = TextFormat.Revenue(revenue);
        var share = TextFormat.ShareOfBound(revenue, bound);
        if (share.Length == 0)
        {
            return $"{amount} a second, against a bound of {TextFormat.Revenue(bound)}";
        }

        return $"{amount} a second, {share} of the bound of {TextFormat.Revenue(bound)}";
    }

    private static string DescribeGain(Forecast forecast)
    {
        var firstFit = forecast.FirstFit;
        if (firstFit > 0)
        {
            var relativeGain = TextFormat.Gain(forecast.Gain.ShareOf(firstFit));
            return $"{relativeGain} (first-fit earns {TextFormat.Percent(firstFit / forecast.Bound)} of the bound)";
        }

        return $"{TextFormat.Revenue(forecast.Gain)} a second (first-fit earns {TextFormat.Revenue(firstFit)})";
    }

    private static List<TypeOutcome> WithArrivals(IEnumerable<TypeOutcome> outcomes) => [.. outcomes.Where(item => item.Arrivals > 0)];

    /// <summary>Formats a table with an empty line above it, or nothing if it would have no rows.</summary>
    /// <param name="kind">What the rows are, such as "types".</param>
    private static List<string> FormatMostBlocked(string kind, IReadOnlyList<TypeOutcome> types, int maxRows)
    {
        if (types.Count == 0)
        {
            return [];
        }

        var ranked = types
            .OrderBy(type => type.Arrivals < MinArrivalsToRank)
            .ThenByDescending(type => Math.Round(type.Blocking, BlockingDecimals))
            .ThenByDescending(type => type.Blocked);

        List<string[]> rows = [[FormatHeading($"most blocked {kind}", types.Count, maxRows), "blocked"]];
        foreach (var type in ranked.Take(maxRows))
        {
            rows.Add([type.Name, TextFormat.Percent(type.Blocking)]);
        }

        return ["", .. Table.Format(rows, leftAligned: [0])];
    }

    private static List<string> FormatHighestPricedPools(IReadOnlyList<PoolOutcome> pools, AmountFormat amounts, int maxRows)
    {
        var ranked = pools.OrderByDescending(pool => pool.Price).ThenByDescending(pool => pool.Use);

        var heading = FormatHeading("dearest pools", pools.Count, maxRows);
        var shown = ranked.Take(maxRows).ToList();
        var prices = new PriceColumn(shown.Select(pool => (double?)pool.Price), amounts.PriceUnit);
        List<string[]> rows = [[heading, "capacity", "mean use", $"one more {amounts.PriceUnit.Name} earns, a second"]];
        foreach (var pool in shown)
        {
            rows.Add([pool.Name, amounts.Format(pool.Capacity), TextFormat.Percent(pool.Use), prices.Format(pool.Price)]);
        }

        return ["", .. Table.Format(rows, leftAligned: [0])];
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
