using System.Globalization;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Converts a speed such as 2.5G or 100 Mbit/s into a model's unit, exactly.</summary>
/// <remarks>
/// This is stricter than <see cref="Speed"/>, which looks for speeds in the free text of other tools' files. Here the whole text must be
/// one speed. Bytes are never accepted, because MB is as often a slip for Mb as it is meant.
/// </remarks>
internal static partial class SpeedUnits
{
    // No amount in a model is larger, and a decimal cannot overflow when a number up to this is multiplied by a unit.
    private const decimal MaxNumber = 1e16m;

    /// <summary>Whether the text is a number followed by a unit of speed.</summary>
    public static bool IsSpeed(string text) => SpeedPattern().IsMatch(text.Trim());

    /// <summary>Whether a model's unit is one of speed, such as Mbit/s, and not something else, such as cores.</summary>
    public static bool IsUnitOfSpeed(string? unit) => BitsPerSecondOf(unit) is not null;

    /// <summary>Returns how many of <paramref name="unit"/> a speed is, or null if either is not what it should be.</summary>
    public static decimal? Convert(string speed, string? unit) => ParseBitsPerSecond(speed) / BitsPerSecondOf(unit);

    /// <summary>Returns how many of <paramref name="unit"/> a number of some other unit is, or null if it is out of range.</summary>
    /// <param name="megabitsOfEach">The size of the other unit, in Mbit/s.</param>
    public static decimal? Convert(decimal number, decimal megabitsOfEach, string? unit)
    {
        if (number is < 0 or > MaxNumber)
        {
            return null;
        }

        return number * megabitsOfEach * 1e6m / BitsPerSecondOf(unit);
    }

    private static decimal? BitsPerSecondOf(string? unit)
    {
        // A unit that starts with a digit would merge with the 1.
        if (unit is null || !char.IsAsciiLetter(unit.TrimStart().FirstOrDefault()))
        {
            return null;
        }

        return ParseBitsPerSecond($"1 {unit}");
    }

    private static decimal? ParseBitsPerSecond(string text)
    {
        var match = SpeedPattern().Match(text.Trim());
        var digits = match.Groups["number"].ValueSpan;
        if (!decimal.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) || number > MaxNumber)
        {
            return null;
        }

        var bitsPerSecond = match.Groups["prefix"].Value.ToUpperInvariant() switch
        {
            "K" => 1e3m,
            "M" => 1e6m,
            "G" => 1e9m,
            "T" => 1e12m,
            _ => 1m,
        };
        return number * bitsPerSecond;
    }

    // A number, and then a prefix, a name for bits per second, or both. A lone b must be lower case, since B is for bytes.
    [GeneratedRegex(
        """
        (?x) \A (?<number>[0-9]{1,20}(\.[0-9]{1,12})?) \s* (?=[a-z])
        (?<prefix>[KMGT])? ( (bits?|(?-i:b)) (ps|/s|/sec)? )? \z
        """,
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex SpeedPattern();
}
