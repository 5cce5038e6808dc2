using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>A unit of speed, or a unit that could be mistaken for one. Cells, headings, titles, models and flags all use these.</summary>
/// <param name="Text">The unit as it was written.</param>
/// <param name="BitsPerSecond">Its size. For a volume it means nothing.</param>
internal sealed partial record SpeedUnit(string Text, decimal BitsPerSecond, UnitKind Kind)
{
    public const string Expected = "a unit of speed such as Mbit/s, Gbps or MB/s";

    public const decimal BitsPerMegabit = 1_000_000;

    /// <summary>Matches a unit that names bits or bytes, such as Mbps, Gbit/s, MB or "kilobits per second".</summary>
    public const string NamedPattern = $@"{PrefixPattern}? [\s-]? {DataPattern} ( ps | s | {PerPattern} {PeriodPattern} )?";

    /// <summary>Matches the short form of a unit, such as the G of 10G.</summary>
    public const string ShortPattern = "(?<prefix> [KMGT] | gigs? | megs? ) ( /s )?";

    /// <summary>Matches a period over which only a volume is measured.</summary>
    public const string LongPeriodPattern =
        @"( ([0-9]{1,5} [\s-]?)? (minute | min | hour | hr | h | day | d | week | month | mo | year | interval) s?
          | [0-9]{2,5} \s? s(ec)? )";

    /// <summary>The options that the patterns are written for.</summary>
    public const RegexOptions PatternOptions =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    private const string PrefixPattern = "(?<prefix> kilo | mega | giga | tera | [KMGT]i? )";
    private const string DataPattern = "(?<data> bits? | bytes? | octets? | b | (?-i: (?<=[KMG])o | (?<=T)o(?=/s) ) )";
    private const string PerPattern = @"( [\s_]* ( / | per ) [\s_]* | _ )";
    private const string PeriodPattern = $"( seconds? | secs? | s | (?<longPeriod> {LongPeriodPattern} ) )";

    private const int MaxLength = 40;
    private const int BitsPerByte = 8;

    /// <summary>Whether the unit could as well be an amount of data, as the "gb" of "traffic_gb" could.</summary>
    public bool CouldBeVolume { get; private init; }

    /// <summary>Whether the unit says "per second" in some way.</summary>
    public bool IsPerSecond { get; private init; }

    /// <summary>Returns null unless the whole text is a unit.</summary>
    public static SpeedUnit? Parse(string text)
    {
        var trimmed = text.Trim();
        if (trimmed.Length > MaxLength || WholeUnit().Match(trimmed) is not { Success: true } match)
        {
            return null;
        }

        var size = SizeOfPrefix(match.Groups["prefix"].Value);
        var data = match.Groups["data"];
        if (!data.Success)
        {
            return new SpeedUnit(trimmed, size, UnitKind.Bits);
        }

        var isPerSecond = data.Index + data.Length < trimmed.Length;
        var isBytes = IsBytes(data.Value, trimmed);
        if (match.Groups["longPeriod"].Success || (isBytes && !isPerSecond))
        {
            return new SpeedUnit(trimmed, size, UnitKind.Volume);
        }

        if (isBytes)
        {
            return new SpeedUnit(trimmed, BitsPerByte * size, UnitKind.Bytes) { IsPerSecond = true };
        }

        return new SpeedUnit(trimmed, size, UnitKind.Bits) { IsPerSecond = isPerSecond, CouldBeVolume = !isPerSecond && data.Length == 1 };
    }

    /// <summary>Parses what a flag names: a unit of bits or bytes per second, or a multiple of one such as 100M.</summary>
    public static SpeedUnit? ParseChosen(string text)
    {
        if (Parse(text) is { } unit)
        {
            return unit.Kind == UnitKind.Volume ? null : unit;
        }

        if (SpeedParser.Parse(text) is { IsExact: true, IsUpperBound: false, BitsPerSecond: >= 1 and <= 1e13m } multiple)
        {
            return new SpeedUnit(text.Trim(), multiple.BitsPerSecond, UnitKind.Bits);
        }

        return null;
    }

    /// <summary>Says why this unit is not taken for a speed, or returns null if it is one.</summary>
    /// <remarks>Bytes are refused and not converted, because MB is as often a slip for Mb as it is meant.</remarks>
    public string? DescribeProblem() => Kind switch
    {
        UnitKind.Bytes => $"{SafeText.Quote(Text)} is bytes, not bits",
        UnitKind.Volume => $"{SafeText.Quote(Text)} is a volume of data, not a rate",
        _ => null,
    };

    /// <summary>A capital B is bytes, except in MBPS and its like, where all the letters are capitals.</summary>
    private static bool IsBytes(string data, string unit)
    {
        if (data.Length > 1)
        {
            return !data.StartsWith("bit", StringComparison.OrdinalIgnoreCase);
        }

        return data != "b" && !unit.EndsWith("BPS", StringComparison.Ordinal);
    }

    private static decimal SizeOfPrefix(string prefix)
    {
        if (prefix.Length == 0)
        {
            return 1;
        }

        var isBinary = prefix is [_, 'i' or 'I'];
        var power = "KMGT".IndexOf(char.ToUpperInvariant(prefix[0]), StringComparison.Ordinal) + 1;
        return (decimal)Math.Pow(isBinary ? 1024 : 1000, power);
    }

    [GeneratedRegex($@"\A ( {NamedPattern} | {ShortPattern} ) \z", PatternOptions)]
    private static partial Regex WholeUnit();
}
