using System.Globalization;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Parses and rounds numbers in the same way in every locale.</summary>
internal static partial class Numbers
{
    /// <summary>Returns null unless the text is a finite number.</summary>
    public static double? Parse(ReadOnlySpan<char> text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
        {
            return number;
        }

        return null;
    }

    /// <summary>Parses a number without rounding any whole number of 64 bits. Returns null if the text is not one.</summary>
    public static decimal? ParseDecimal(ReadOnlySpan<char> text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>Returns null unless the text is a number from 0 to <see cref="FileLimits.MaxNumber"/>.</summary>
    public static double? ParseAmount(ReadOnlySpan<char> text)
    {
        var number = Parse(text);
        if (number is >= 0 and <= FileLimits.MaxNumber)
        {
            return number;
        }

        return null;
    }

    /// <summary>Rounds to six significant digits, which is enough for a number that a person will edit.</summary>
    public static double RoundToSixDigits(double number) => Parse(number.ToString("G6", CultureInfo.InvariantCulture)) ?? number;

    /// <summary>Parses a number, or a percentage such as 30%, which is 0.3. Returns null for all else.</summary>
    public static double? ParseShare(string text) => text.EndsWith('%') ? Parse(text.AsSpan(..^1).TrimEnd()) / 100 : Parse(text);

    /// <summary>Removes the underscores between digits, as in 10_000.</summary>
    public static string RemoveUnderscores(string text) =>
        text.Contains('_', StringComparison.Ordinal) ? Underscore().Replace(text, "") : text;

    [GeneratedRegex("(?<=[0-9])_(?=[0-9]{3})")]
    private static partial Regex Underscore();
}
