using System.Globalization;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>The capacity of a link, or the traffic of a demand.</summary>
/// <param name="Value">The speed in Mbit/s if it has a unit, and otherwise the number as it was given.</param>
/// <param name="HasUnit">Whether the input stated a unit.</param>
public readonly partial record struct Speed(double Value, bool HasUnit)
{
    /// <summary>Describes the accepted forms, for use after "expected" in an error message.</summary>
    public const string Expected = "a number, or a speed such as 2.5 Gbps or OC-192";

    internal const double MegabitsPerBit = 1e-6;

    // The rates of SONET, E-carrier and T-carrier lines, in Mbit/s. SDH's STM-n has the rate of OC-3n.
    private const double Oc1Rate = 51.84;
    private const double E1Rate = 2.048;
    private const double E3Rate = 34.368;
    private const double T1Rate = 1.544;
    private const double T3Rate = 44.736;

    // Longer text is not searched for speeds.
    private const int MaxTextLength = 200;

    /// <summary>The text that the speed was found in, or null if it was a plain number. The import report shows it.</summary>
    internal string? SourceText { get; init; }

    /// <summary>Parses a number, or text that names one or more speeds, of which it takes the lowest. Returns null for all else.</summary>
    /// <param name="unit">The size in Mbit/s of the unit that a plain number is in, if that is known.</param>
    public static Speed? Parse(string text, double? unit = null)
    {
        if (Numbers.Parse(text) is { } number)
        {
            return CreateIfInRange(number * (unit ?? 1), hasUnit: unit is not null);
        }

        if (text.Length > MaxTextLength)
        {
            return null;
        }

        var matches = SpeedInText().Matches(text);
        if (matches.Count == 0)
        {
            return null;
        }

        if (CreateIfInRange(matches.Min(ToMegabits), hasUnit: true) is not { } lowest)
        {
            return null;
        }

        return lowest with { SourceText = text };
    }

    /// <summary>Returns the size in Mbit/s of the unit with this SI prefix. With no prefix, the unit is bit/s.</summary>
    internal static double MegabitsOfPrefix(string prefix) => prefix.ToUpperInvariant() switch
    {
        "K" => 1e-3,
        "M" => 1,
        "G" => 1e3,
        "T" => 1e6,
        _ => MegabitsPerBit,
    };

    private static Speed? CreateIfInRange(double value, bool hasUnit)
    {
        if (value is >= 0 and <= FileLimits.MaxNumber)
        {
            return new Speed(value, hasUnit);
        }

        return null;
    }

    private static double ToMegabits(Match match)
    {
        // A range such as "34/45 Mbit/s" captures several numbers.
        var number = match.Groups["number"].Captures.Min(ParseNumber);
        var carrier = match.Groups["line"].Value.ToUpperInvariant();
        var megabits = carrier switch
        {
            "OC" => number * Oc1Rate,
            "STM" => number * 3 * Oc1Rate,
            "E" => number == 1 ? E1Rate : E3Rate,
            "T" or "DS" => number == 1 ? T1Rate : T3Rate,
            _ => number * MegabitsOfPrefix(match.Groups["prefix"].Value),
        };

        var multiplier = match.Groups["times"];
        if (multiplier.Success)
        {
            return ParseNumber(multiplier) * megabits;
        }

        return megabits;
    }

    private static double ParseNumber(Capture digits) => double.Parse(digits.Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    // An optional multiplier, as in "2x10GE", is followed by one of three forms:
    //   an optical line, such as OC-192c or STM1;
    //   an E-carrier or T-carrier line, such as E1 or DS-3;
    //   a number or a range with a unit, such as 2,5Gb/s, 34/45 Mbit/s or 10GigE.
    // Bytes (MB/s) and "1,000 Mbps" are not matched, because each could mean two things. A capital B counts as bits only
    // in a unit that is all capitals, such as MBPS.
    [GeneratedRegex(
        """
        (?x) (?<![\w.,]|\d[\s']|^-) ((?<times>[0-9]+) \s*[x×*]\s*)?
        ( (?<line>OC|STM) [-\s]? (?<number>[0-9]+) c?
        | (?<line>E|T|DS) -? (?<number>[13]) (?![/.])
        | (?<number>[0-9]+(\.[0-9]+|,[0-9][0-9]?)?) ([/-] (?<number>[0-9]+(\.[0-9]+)?))* \s*
          ( (?<prefix>[KMGT])? (bits?|(?-i:b)|(?-i:B)(?=(?-i:PS))) (ps|/s|/sec)? | (?<prefix>[KMGT]) (b?E|igE|ig|igabit)? ) )
        (?!\w)
        """,
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex SpeedInText();
}
