using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>The one parser of lengths of time, for every file and flag: 90, 250ms, 3 min, 1h30m, 00:01:30 or PT1H30M.</summary>
public static partial class Durations
{
    /// <summary>Describes the accepted forms, for use after "expected" in an error message.</summary>
    public const string Expected = "a time such as 90, 250ms, 90s, 5m, 2h or 1d";

    private const int MaxLength = 100;
    private const string Count = @"[0-9]+ (\.[0-9]+)?";
    private const RegexOptions PatternOptions =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    // The groups of the patterns with fixed parts. Each is named after its unit.
    private static readonly string[] FixedParts = ["w", "d", "h", "m", "s"];

    /// <summary>Accepts any finite number, so the caller must check the sign and the range.</summary>
    public static bool TryParseSeconds(string text, out double seconds)
    {
        seconds = ParseSeconds(text, TimeUnit.Second) ?? double.NaN;
        return !double.IsNaN(seconds);
    }

    /// <param name="unit">The unit of a bare number.</param>
    internal static double? ParseSeconds(string text, TimeUnit unit)
    {
        if (Numbers.Parse(text) is { } number)
        {
            return unit.ToSeconds(number);
        }

        var trimmed = text.Trim();
        if (trimmed.Length > MaxLength)
        {
            return null;
        }

        return ParseOnePart(trimmed)
            ?? ParseSeveralParts(trimmed)
            ?? AddFixedParts(Clock().Match(trimmed))
            ?? AddFixedParts(Iso().Match(trimmed));
    }

    /// <summary>Says why text that looks like a length of time is refused, or returns null.</summary>
    internal static string? DescribeDoubt(string text) =>
        TwoPartClock().IsMatch(text) ? "it may be hours and minutes, or minutes and seconds, so write it as 1h30m or 1m30s" : null;

    private static double? ParseOnePart(string text)
    {
        var unitStart = text.Length;
        while (unitStart > 0 && char.IsLetter(text[unitStart - 1]))
        {
            unitStart--;
        }

        if (Numbers.Parse(text.AsSpan(0, unitStart).TrimEnd()) is not { } count)
        {
            return null;
        }

        var seconds = TimeUnit.Parse(text[unitStart..])?.ToSeconds(count);
        return seconds is > double.MinValue and < double.MaxValue ? seconds : null;
    }

    /// <summary>The units must get smaller from part to part, so that a slip such as 1m30m is refused.</summary>
    private static double? ParseSeveralParts(string text)
    {
        var match = SeveralParts().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var seconds = 0.0;
        var previousSize = double.PositiveInfinity;
        foreach (var (count, name) in match.Groups["count"].Captures.Zip(match.Groups["unit"].Captures))
        {
            if (TimeUnit.Parse(name.Value) is not { } unit || unit.ToSeconds(1) >= previousSize)
            {
                return null;
            }

            seconds += unit.ToSeconds(Numbers.Parse(count.ValueSpan) ?? 0);
            previousSize = unit.ToSeconds(1);
        }

        return seconds;
    }

    private static double? AddFixedParts(Match match)
    {
        if (!match.Success)
        {
            return null;
        }

        return FixedParts.Sum(part => TimeUnit.Parse(part)!.ToSeconds(Numbers.Parse(match.Groups[part].ValueSpan) ?? 0));
    }

    [GeneratedRegex($@"\A ( (?<count>{Count}) \s* (?<unit>\p{{L}}+) (,?\s+)? ){{2,8}} \z", PatternOptions)]
    private static partial Regex SeveralParts();

    [GeneratedRegex(@"\A[0-9]+:[0-9]{2}\z")]
    private static partial Regex TwoPartClock();

    [GeneratedRegex(
        @"\A ( (?<d>[0-9]+) (\. | \s* (days?|d) ,? \s*) )? (?<h>[0-9]+) : (?<m>[0-5][0-9]) : (?<s>[0-5][0-9] (\.[0-9]+)?) \z",
        PatternOptions)]
    private static partial Regex Clock();

    // ISO 8601, without months and years, which have no fixed length.
    [GeneratedRegex(
        $@"\A P (?=T?[0-9]) ((?<w>{Count})W)? ((?<d>{Count})D)? ( T (?=[0-9]) ((?<h>{Count})H)? ((?<m>{Count})M)? ((?<s>{Count})S)? )? \z",
        PatternOptions)]
    private static partial Regex Iso();
}
