using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>The latency of a link, as a file gives it. Its unit is in the value or the heading, or else is the millisecond.</summary>
/// <param name="Heading">The name of the attribute or column, as the file spells it.</param>
/// <param name="Text">The value, as the file spells it.</param>
/// <param name="Seconds">Null if the value is not a time. That is an error only for an import that uses latencies.</param>
/// <param name="HasUnit">Whether the file states the unit.</param>
internal sealed partial record LatencyAttribute(string Heading, string Text, double? Seconds, bool HasUnit)
{
    public const string Expected = "a latency such as 4, 4 ms or 250 us";

    private const double MillisecondsPerSecond = 1e3;

    // A longer heading is not examined.
    private const int MaxLength = 200;

    /// <summary>Returns null unless the heading names a latency.</summary>
    /// <param name="normalizeNumber">Rewrites the number in a value with a decimal point and no marks between thousands.</param>
    public static LatencyAttribute? Read(string heading, string text, Func<string, string> normalizeNumber)
    {
        if (heading.Length > MaxLength)
        {
            return null;
        }

        var name = LatencyHeading().Match(string.Concat(heading.Where(char.IsLetterOrDigit)));
        var headingUnit = name.Groups["unit"].Value;
        if (!name.Success || CountPerSecond(headingUnit) is null)
        {
            return null;
        }

        var value = normalizeNumber(text);
        var valueUnit = string.Concat(value.Reverse().TakeWhile(char.IsLetter).Reverse());
        var unit = valueUnit.Length > 0 ? valueUnit : headingUnit;
        var seconds = Numbers.ParseAmount(value.AsSpan(..^valueUnit.Length)) / CountPerSecond(unit);
        return new LatencyAttribute(heading, text, seconds, HasUnit: unit.Length > 0);
    }

    /// <summary>Returns how many of a unit make a second, or null if it is not a unit of time. Micro has two signs in Unicode.</summary>
    private static double? CountPerSecond(string unit) => unit.ToLowerInvariant() switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "" or "ms" or "msec" or "msecs" or "millis" or "millisecond" or "milliseconds" => MillisecondsPerSecond,
        "us" or "\u00b5s" or "\u03bcs" or "usec" or "usecs" or "micros" or "microsecond" or "microseconds" => 1e6,
        "ns" or "nsec" or "nsecs" or "nanos" or "nanosecond" or "nanoseconds" => 1e9,
        _ => null,
    };

    [GeneratedRegex("^(link|oneway|propagation)?(latency|delay)(in)?(?<unit>.*)$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex LatencyHeading();
}
