using AdmissionControl.Bandits;
using AdmissionControl.Formats;
using ReadableNumber = AdmissionControl.Core.ReadableNumber;

namespace AdmissionControl.Cli;

/// <summary>Formats the results of the <c>bandit</c> commands.</summary>
internal static class BanditView
{
    private const int Digits = 6;
    private const int DigitsOfLimit = 5;

    public static IEnumerable<string> FormatIndices(Competitor competitor, Indexing indexing)
    {
        var name = SafeText.Escape(competitor.Name);
        if (indexing.Reversal is { } reversal)
        {
            var reason = $"state {reversal.State} turns passive at a charge of {Format(reversal.PassiveFrom)}, "
                + $"and active again at {Format(reversal.ActiveAgainFrom)}";
            return [$"{name}: not indexable: {reason}"];
        }

        var kind = competitor.IsFrozen ? "Gittins" : "Whittle";
        var heading = $"{name}: {kind} indices";
        if (indexing.IsLimit)
        {
            // A limit is computed less precisely, so fewer of its digits are shown.
            var table = FormatIndexTable(indexing.Indices, DigitsOfLimit, relativeError: 1e-6);
            return [$"{heading}, as the limit of discounted ones", .. table];
        }

        return [heading, .. FormatIndexTable(indexing.Indices, Digits, relativeError: 1e-12)];
    }

    /// <summary>Formats a queue's job classes in order of priority.</summary>
    public static IEnumerable<string> FormatPriorities(IEnumerable<(JobClass Job, double KlimovIndex)> queue)
    {
        List<string[]> rows = [["class, served first to last", "Klimov", "cμ"]];
        foreach (var (job, klimovIndex) in queue.OrderByDescending(entry => entry.KlimovIndex))
        {
            rows.Add([job.Name, Format(klimovIndex), Format(Klimov.CMu(job))]);
        }

        return Table.Format(rows, leftAligned: [0]);
    }

    /// <summary>Formats the bounds and the optimum, and then what each rule earns.</summary>
    public static IEnumerable<string> FormatValues(Contest contest, Bounds bounds, IEnumerable<RuleValue> rules)
    {
        var unit = contest.Discount < 1 ? "discounted value" : "reward a period";
        List<string[]> rows =
        [
            ["", unit],
            CreateValueRow("first-order bound", bounds.FirstOrder),
            CreateValueRow("second-order bound", bounds.SecondOrder),
            CreateValueRow("optimum", bounds.Optimum),
        ];

        foreach (var rule in rules)
        {
            var name = $"{rule.Rule} rule";
            if (rule.HalfWidth > 0)
            {
                rows.Add([name, Format(rule.Value), $"± {ReadableNumber.Format(rule.HalfWidth, digits: 2)}, simulated"]);
            }
            else
            {
                rows.Add(CreateValueRow(name, rule.Value));
            }
        }

        return Table.Format(rows, leftAligned: [0, 2]);
    }

    /// <summary>Says why the index rule is known to be optimal, or why there is none. It is empty if neither applies.</summary>
    public static List<string> FormatConclusion(Contest contest, Evaluation evaluation)
    {
        if (evaluation.Conditions.Count > 0)
        {
            return [$"The index rule is optimal here, by Jacko's condition: {string.Join(", ", evaluation.Conditions)}."];
        }

        List<string> lines = [];
        foreach (var (competitor, indexing) in contest.Competitors.Zip(evaluation.Indexings))
        {
            if (!indexing.IsIndexable)
            {
                lines.AddRange(FormatIndices(competitor, indexing).Select(line => $"There is no index rule. {line}"));
            }
        }

        return lines;
    }

    private static IEnumerable<string> FormatIndexTable(double[] indices, int digits, double relativeError)
    {
        // Rounding can leave a zero as 1e-17, so an index that is within the error of the largest is shown as zero.
        var largest = indices.Where(double.IsFinite).DefaultIfEmpty(0).Max(Math.Abs);
        var zeroThreshold = relativeError * largest;

        List<string[]> rows = [];
        foreach (var (state, index) in indices.Index())
        {
            var shown = Math.Abs(index) < zeroThreshold ? 0 : index;
            rows.Add([$"  state {state}", ReadableNumber.Format(shown, digits)]);
        }

        return Table.Format(rows, leftAligned: [0]);
    }

    private static string[] CreateValueRow(string name, double? value)
    {
        if (value is null)
        {
            return [name, "too large to compute"];
        }

        return [name, Format(value.Value)];
    }

    private static string Format(double number) => ReadableNumber.Format(number, Digits);
}
