using System.Net;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Renders a <see cref="Comparison"/> as one HTML page that loads nothing else and runs no script.</summary>
public static class HtmlReport
{
    private const int MaxPoolsShown = 30;

    private const string Style = """
        body { font: 16px/1.5 system-ui,
            sans-serif; color: #1c2530; background: #fff; max-width: 780px; margin: 2rem auto; padding: 0 1rem }
        h1 { overflow-wrap: anywhere } h2 { margin: 2.5rem 0 0 } svg { max-width: 100%; height: auto }
        table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums } div { overflow-x: auto }
        th, td { text-align: right; padding: .2rem .5rem; border-bottom: 1px solid #d8dee4; white-space: nowrap }
        th { white-space: normal } th:first-child, td:first-child { text-align: left }
        """;

    /// <summary>Runs the further simulations that the plots need, and returns the page.</summary>
    /// <param name="table">The comparison as text: a header row, then the other rows.</param>
    public static string Of(string title, Comparison comparison, IReadOnlyList<string[]> table, SimulationOptions options, Job job) =>
        Of(title, comparison, table, PriceUnit.One, options, job);

    /// <param name="priceUnit">What the pools' prices are shown for.</param>
    internal static string Of(
        string title, Comparison comparison, IReadOnlyList<string[]> table, PriceUnit priceUnit, SimulationOptions options, Job job)
    {
        var sweeps = new Sweeps(comparison.Tuned.Model, options, job);
        var pools = SelectHighestPricedPools(comparison);
        var prices = pools.Select(pool => (pool.Name, priceUnit.ModelUnits * pool.Price)).ToList();
        var percentagesUsed = pools.Select(pool => (pool.Name, 100 * pool.Use)).ToList();

        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>Methods compared on {WebUtility.HtmlEncode(title)}</title>
            <style>{Style}</style>
            </head>
            <body>
            <h1>Methods compared on {WebUtility.HtmlEncode(title)}</h1>
            <p>Every method met the same simulated arrivals, in {options.Replications} replications from seed {options.Seed}.
            Revenue is per second, and intervals are 95%. The bound is the fluid one, which no policy can pass.</p>
            {Plots.Shares(comparison)}
            <div><table>
            {RenderRows(table)}
            </table></div>
            <h2>Gap against scale</h2>
            <p>Capacities and arrival rates grow together, and each scale is planned afresh. Lower is better.</p>
            {Plots.GapCurves(id: "scale", axisTitle: "scale", logarithmic: true, sweeps.VaryScale())}
            <h2>Gap against iteration</h2>
            <p>The plan that each round gives, before any choice among rounds or candidates.</p>
            {Plots.GapCurves(id: "round", axisTitle: "round", logarithmic: true, sweeps.VaryRound())}
            <h2>Gap against load</h2>
            <p>The plans stay as they are while the real traffic differs. Each load is held against its own bound.</p>
            {Plots.GapCurves(id: "load", axisTitle: "real load ÷ planned load", logarithmic: false, sweeps.VaryLoad(comparison))}
            <h2>Pool prices</h2>
            <p>What one more {priceUnit.Name} would earn under the tuned plan, for the {MaxPoolsShown} dearest pools at most.</p>
            {Plots.PoolBars(id: "price", axisTitle: $"revenue a second for one more {priceUnit.Name}", FormatPrice, prices)}
            <h2>Pool use</h2>
            <p>The same pools under the tuned plan.</p>
            {Plots.PoolBars(id: "use", axisTitle: "mean use, % of capacity", FormatUse, percentagesUsed)}
            </body>
            </html>

            """;
    }

    private static string FormatPrice(double price) => ReadableNumber.Format(price);

    private static string FormatUse(double percent) => Percentage.Format(percent / 100, decimals: 0);

    /// <summary>Selects the pools to plot, with their prices and their use under the tuned plan.</summary>
    private static List<PoolOutcome> SelectHighestPricedPools(Comparison comparison)
    {
        var tunedResult = comparison.Outcomes.Single(outcome => outcome.Method == Methods.Tuned).Result;
        var pools = tunedResult.Pools.Zip(comparison.Tuned.Gamma, (pool, price) => pool with { Price = price });
        return pools
            .OrderByDescending(pool => pool.Price)
            .ThenByDescending(pool => pool.Use)
            .Take(MaxPoolsShown)
            .ToList();
    }

    private static string RenderRows(IReadOnlyList<string[]> table)
    {
        List<string> rows = [];
        foreach (var (position, row) in table.Index())
        {
            var tag = position == 0 ? "th" : "td";
            var cells = row.Select(cell => $"<{tag}>{WebUtility.HtmlEncode(cell)}</{tag}>");
            rows.Add($"<tr>{string.Concat(cells)}</tr>");
        }

        return string.Join('\n', rows);
    }
}
