using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>Formats the numbers and short phrases that several commands print.</summary>
internal static class TextFormat
{
    private const int RevenueDigits = 5;

    // A share that is close to 0% or 100% gets at most this many more decimals.
    private const int MaxExtraDecimals = 2;

    // A time is given in the longest of these units that it has two of.
    private static readonly (string Name, double Seconds)[] TimeUnits = [("days", 86_400), ("h", 3_600), ("min", 60)];

    /// <summary>Formats a count with its noun, such as "1 lease" or "1,200 leases".</summary>
    public static string Count(long count, string noun)
    {
        var plural = count == 1 ? "" : "s";
        return $"{count:N0} {noun}{plural}";
    }

    public static string Percent(double share) => Percentage.Format(share, decimals: 1);

    /// <summary>Formats a share with its confidence interval, if it has one, such as "89.5% ± 0.2".</summary>
    public static string Percent(Estimate share) => Percent(share, minDecimals: 1);

    /// <summary>Formats a length of time, such as "45.2 s" or "2.5 h".</summary>
    public static string Duration(double seconds)
    {
        var unit = TimeUnits.FirstOrDefault(unit => seconds >= 2 * unit.Seconds, (Name: "s", Seconds: 1));
        return $"{ReadableNumber.Format(seconds / unit.Seconds)} {unit.Name}";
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

    /// <summary>Formats a relative change, with a plus sign if it is a gain that is large enough to show.</summary>
    public static string Gain(Estimate share)
    {
        var text = Percent(share);
        return share.Mean > 0 && char.IsAsciiDigit(text[0]) ? $"+{text}" : text;
    }

    public static string Revenue(double revenue) => ReadableNumber.Format(revenue, RevenueDigits);

    /// <summary>Formats a revenue to five significant digits, and its confidence interval to the same decimal place.</summary>
    public static string Revenue(Estimate revenue)
    {
        if (revenue.HalfWidth is not > 0)
        {
            return Revenue(revenue.Mean);
        }

        if (!ReadableNumber.IsPlain(revenue.Mean) || !ReadableNumber.IsPlain(revenue.HalfWidth))
        {
            return $"{Revenue(revenue.Mean)} ± {ReadableNumber.Format(revenue.HalfWidth, digits: 2)}";
        }

        var decimals = ReadableNumber.CountDecimals((decimal)revenue.Mean, RevenueDigits);
        return $"{FormatToDecimals(revenue.Mean, decimals)} ± {FormatToDecimals(revenue.HalfWidth, decimals)}";
    }

    public static string Describe(PlanContest contest)
    {
        var text = $"the serving plan earns {Revenue(contest.Old)} a second and the new one {Revenue(contest.New)}";
        if (contest.Old.Mean > 0)
        {
            var relativeGain = contest.Gain.ShareOf(contest.Old.Mean);
            text += $" ({Gain(relativeGain)})";
        }

        return text;
    }

    /// <summary>Formats a share refused. It has two decimals, because good routing refuses only about a percent.</summary>
    public static string Refused(Estimate share) => Percent(share, minDecimals: 2);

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

    private static string Percent(Estimate share, int minDecimals)
    {
        var decimals = minDecimals;
        while (decimals < minDecimals + MaxExtraDecimals && Percentage.RoundsToAnEnd(share.Mean, decimals))
        {
            decimals++;
        }

        var text = Percentage.Format(share.Mean, decimals);
        if (share.HalfWidth > 0)
        {
            text += $" ± {(100 * share.HalfWidth).ToString($"N{decimals}", provider: null)}";
        }

        return text;
    }

    /// <summary>Trailing zeros are kept, so that the figures of a column line up.</summary>
    private static string FormatToDecimals(double number, int decimals) =>
        ReadableNumber.RoundToDecimals((decimal)number, decimals).ToString($"N{Math.Max(0, decimals)}", provider: null);
}
