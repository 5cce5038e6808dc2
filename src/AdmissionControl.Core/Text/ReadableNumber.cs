using System.Globalization;

namespace AdmissionControl.Core;

/// <summary>Writes a figure such as a price or a revenue for people to read: few digits, and no exponent unless it is very long.</summary>
internal static class ReadableNumber
{
    public const int UsualDigits = 3;

    // A double converts to a decimal with this many digits.
    private const int MaxDigits = 15;

    // Outside this range the plain form is mostly zeros.
    private const double SmallestPlain = 1e-6;
    private const double LargestPlain = 1e15;

    private const int MaxDecimals = 28;

    private static readonly string PlainFormat = "#,0." + new string('#', MaxDecimals);

    /// <summary>Formats to at most so many significant digits, as in "0.000123", "12,300" or "1.23e-9".</summary>
    public static string Format(double number, int digits = UsualDigits)
    {
        if (!IsPlain(number))
        {
            return number.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture);
        }

        return FormatExact(Round((decimal)number, digits));
    }

    /// <summary>Formats every digit, with commas between thousands and no trailing zeros.</summary>
    public static string FormatExact(decimal number) => number.ToString(PlainFormat, CultureInfo.InvariantCulture);

    /// <summary>Whether a number is written without an exponent.</summary>
    public static bool IsPlain(double number) => Math.Abs(number) is 0 or (>= SmallestPlain and < LargestPlain);

    /// <summary>Counts the digits that it takes for the numbers that differ to read differently.</summary>
    public static int CountDigitsToDistinguish(IReadOnlyCollection<double> numbers, int minDigits)
    {
        var distinctCount = numbers.DistinctBy(number => Format(number, MaxDigits)).Count();
        var digits = minDigits;
        while (numbers.DistinctBy(number => Format(number, digits)).Count() < distinctCount)
        {
            digits++;
        }

        return digits;
    }

    /// <summary>Rounds to significant digits. A half goes away from zero.</summary>
    public static decimal Round(decimal number, int digits) => RoundToDecimals(number, CountDecimals(number, digits));

    /// <param name="decimals">It may be negative: -2 rounds to hundreds.</param>
    public static decimal RoundToDecimals(decimal number, int decimals)
    {
        if (decimals >= 0)
        {
            return Math.Round(number, Math.Min(decimals, MaxDecimals), MidpointRounding.AwayFromZero);
        }

        var step = (decimal)Math.Pow(10, -decimals);
        return Math.Round(number / step, MidpointRounding.AwayFromZero) * step;
    }

    /// <summary>Counts the decimals that show so many significant digits of a number. It is negative for a longer whole number.</summary>
    public static int CountDecimals(decimal number, int digits)
    {
        var decimals = digits - 1;
        var leading = Math.Abs(number);
        while (leading >= 10)
        {
            leading /= 10;
            decimals--;
        }

        while (leading is > 0 and < 1)
        {
            leading *= 10;
            decimals++;
        }

        return decimals;
    }
}
