using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>Formats a comparison of planning methods, as the rows of a table or as JSON.</summary>
internal static class ComparisonView
{
    /// <summary>Creates the table that the terminal and the HTML report both show. The first row is its heading.</summary>
    public static List<string[]> CreateRows(Comparison comparison)
    {
        List<string[]> rows =
        [
            ["method", "revenue a second", "of the bound", "over first-fit", "blocked", "revenue refused"],
            CreateReferenceRow("fluid bound", comparison.Bound, comparison.Bound),
        ];
        if (comparison.Optimum is { } optimum)
        {
            rows.Add(CreateReferenceRow("exact optimum", optimum, comparison.Bound));
        }

        var firstFit = comparison.Outcomes.Single(outcome => outcome.Method == Methods.FirstFit);
        foreach (var outcome in comparison.Outcomes)
        {
            rows.Add(CreateMethodRow(outcome, firstFit.Result.Revenue.Mean, comparison.Bound));
        }

        if (!comparison.Tuned.Model.RequestTypes.IsEmpty)
        {
            rows.Add(CreateReferenceRow("the paper's relaxation", comparison.RelaxedBound, comparison.Bound));
        }

        return rows;
    }

    public static string FormatJson(Comparison comparison)
    {
        var methods = comparison.Outcomes.Select(outcome => new
        {
            outcome.Method,
            Revenue = outcome.Result.Revenue.Mean,
            outcome.Result.Revenue.HalfWidth,
            Share = outcome.Result.Share.Mean,
            Blocking = outcome.Result.Blocking.Mean,
            Refused = outcome.Result.Refused.Mean,
            RefusedHalfWidth = outcome.Result.Refused.HalfWidth,
            outcome.GainOverFirstFit,
            outcome.Setting,
        });
        return JsonOutput.Format(new { comparison.Bound, comparison.RelaxedBound, comparison.Optimum, Methods = methods });
    }

    /// <summary>Creates the row for a bound or the optimum, which are computed and not simulated.</summary>
    private static string[] CreateReferenceRow(string name, double revenue, double bound)
    {
        var share = TextFormat.ShareOfBound(new Estimate(revenue, HalfWidth: 0), bound);
        return [name, TextFormat.Revenue(revenue), share, "", "", ""];
    }

    private static string[] CreateMethodRow(MethodOutcome outcome, double firstFitRevenue, double bound) =>
    [
        outcome.Method,
        TextFormat.Revenue(outcome.Result.Revenue),
        TextFormat.ShareOfBound(outcome.Result.Revenue, bound),
        FormatGain(outcome, firstFitRevenue),
        TextFormat.Percent(outcome.Result.Blocking.Mean),
        TextFormat.Refused(outcome.Result.Refused),
    ];

    private static string FormatGain(MethodOutcome outcome, double firstFitRevenue)
    {
        if (outcome.Method == Methods.FirstFit || firstFitRevenue <= 0)
        {
            return "";
        }

        return TextFormat.Gain(outcome.GainOverFirstFit.ShareOf(firstFitRevenue));
    }
}
