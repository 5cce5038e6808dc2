using System.Globalization;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>
/// Writes a workbook's number as text that means what its cell shows. A cell's format may add a unit, or scale the number.
/// </summary>
internal static partial class WorkbookNumbers
{
    // Excel's own limit.
    private const int MaxFormatLength = 255;

    public static string Format(double number, string format)
    {
        if (format.EndsWith('%'))
        {
            return $"{ToDigits(100 * number)}%";
        }

        // Further sections are for negative numbers and zero.
        var match = DigitsAndSuffix().Match(format.Length > MaxFormatLength ? "" : format.Split(';')[0]);
        var suffix = match.Groups["suffix"].Value.Replace("\\", "").Replace("\"", "").Trim();

        // Each comma after the digits divides by a thousand.
        var thousands = match.Groups["commas"].Length;
        if (thousands == 0)
        {
            var isUnit = SpeedUnit.Parse(suffix) is not null || TimeUnit.Parse(suffix) is not null;
            return isUnit ? $"{ToDigits(number)} {suffix}" : ToDigits(number);
        }

        var shown = ToDigits(number / Math.Pow(1000, thousands));
        if (SpeedUnit.Parse(suffix) is { IsPerSecond: true })
        {
            return $"{shown} {suffix}";
        }

        // The heading's unit may be that of either number. This text is no number, so it is refused where one is needed.
        return $"{ToDigits(number)} shown as {shown}";
    }

    // Excel keeps 15 digits.
    private static string ToDigits(double number) => number.ToString("G15", CultureInfo.InvariantCulture);

    [GeneratedRegex("""\A(General|[#0,.]*[#0])(?<commas>,*)(?<suffix>(\s|\\.|"[^"]*")*)\z""", RegexOptions.ExplicitCapture)]
    private static partial Regex DigitsAndSuffix();
}
