using System.Globalization;

namespace AdmissionControl.Formats;

/// <summary>Parses and rounds numbers in the same way in every locale.</summary>
internal static class Numbers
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
}
