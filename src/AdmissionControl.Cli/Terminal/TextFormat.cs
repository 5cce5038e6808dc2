using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>Formats the numbers and short phrases that several commands print.</summary>
internal static class TextFormat
{
    private const int SignificantDigits = 5;
    private const int MaxDecimals = 20;

    /// <summary>Formats a count with its noun, such as "1 lease" or "1,200 leases".</summary>
    public static string Count(long count, string noun)
    {
        var plural = count == 1 ? "" : "s";
        return $"{count:N0} {noun}{plural}";
    }

    public static string Percent(double share) => $"{100 * share:0.0}%";

    /// <summary>Formats a share with its confidence interval, if it has one, such as "89.5% ± 0.2".</summary>
    public static string Percent(Estimate share)
    {
        var text = Percent(share.Mean);
        if (share.HalfWidth > 0)
        {
            text += $" ± {100 * share.HalfWidth:0.0}";
        }

        return text;
    }

    /// <summary>Formats revenue as a percentage of a bound. It is empty for a loss or a bound of zero, where that means nothing.</summary>
    public static string ShareOfBound(Estimate revenue, double bound)
    {
        if (bound > 0 && revenue.Mean >= 0)
        {
            return Percent(revenue.ShareOf(bound));
        }

        return "";
    }

    /// <summary>Formats a relative change, with a plus sign if it is still positive after rounding.</summary>
    public static string Gain(Estimate share)
    {
        var roundedPercent = Math.Round(100 * share.Mean, 1);
        var sign = roundedPercent > 0 ? "+" : "";
        return sign + Percent(share);
    }

    /// <summary>Formats an amount to five significant digits, and its confidence interval to the same decimal place.</summary>
    public static string Amount(Estimate amount)
    {
        var format = $"F{CountDecimals(amount.Mean)}";
        var text = amount.Mean.ToString(format, provider: null);
        if (amount.HalfWidth > 0)
        {
            text += $" ± {amount.HalfWidth.ToString(format, provider: null)}";
        }

        return text;
    }

    public static string Describe(PlanContest contest)
    {
        var text = $"the serving plan earns {Amount(contest.Old)} a second and the new one {Amount(contest.New)}";
        if (contest.Old.Mean > 0)
        {
            var relativeGain = contest.Gain.ShareOf(contest.Old.Mean);
            text += $" ({Gain(relativeGain)})";
        }

        return text;
    }

    /// <summary>Formats a share refused. It has two decimals, because good routing refuses only about a percent.</summary>
    public static string Refused(Estimate share)
    {
        var mean = $"{100 * share.Mean:0.00}%";
        return share.HalfWidth > 0 ? $"{mean} ± {100 * share.HalfWidth:0.00}" : mean;
    }

    public static string Describe(Model model)
    {
        List<string> parts = [Count(model.Pools.Length, "pool")];
        if (!model.Graph.IsEmpty)
        {
            var classCount = model.Routing.Classes.Length;
            parts.Insert(0, Count(model.Graph.Nodes.Length, "node"));
            parts.Add(classCount == 1 ? "1 class" : $"{classCount} classes");
            parts.Add(Count(model.Routing.Demands.Length, "demand"));
        }

        if (!model.RequestTypes.IsEmpty)
        {
            parts.Add(Count(model.RequestTypes.Length, "request type"));
            parts.Add(Count(model.Patterns.Length, "pattern"));
        }

        return string.Join(", ", parts);
    }

    /// <summary>Says why a request was blocked.</summary>
    public static string Describe(Reason reason) => reason switch
    {
        Reason.Full => "full",
        Reason.KeptForOthers => "kept for others",
        Reason.NotWorthIt => "not worth it",
        Reason.NoPath => "no path",
        _ => reason.ToString(),
    };

    private static int CountDecimals(double value)
    {
        if (value == 0 || double.IsNaN(value))
        {
            return 0;
        }

        var exponent = Math.Floor(Math.Log10(Math.Abs(value)));
        return (int)Math.Clamp(SignificantDigits - 1 - exponent, 0, MaxDecimals);
    }
}
