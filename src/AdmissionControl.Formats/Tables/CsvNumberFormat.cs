using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>How the numbers of one CSV file are written. A point or a comma may each be the decimal mark or separate thousands.</summary>
internal sealed partial class CsvNumberFormat
{
    private readonly string _delimiter;
    private readonly Lazy<char?> _decimalMark;

    /// <param name="cells">All the cells below the header. They are enumerated only if some number is ambiguous.</param>
    public CsvNumberFormat(string delimiter, IEnumerable<string> cells)
    {
        _delimiter = delimiter;
        _decimalMark = new Lazy<char?>(() => DetectDecimalMark(cells));
    }

    /// <summary>Returns the error message for a cell that could not be parsed as the number that was expected.</summary>
    public static string DescribeError(string expected, string cell)
    {
        if (AmbiguousNumber().IsMatch(cell))
        {
            return $"{SafeText.Quote(cell)} may have a decimal mark or a mark between thousands; drop the mark, or add a fourth decimal";
        }

        return $"expected {expected}, but found {SafeText.Quote(cell)}";
    }

    /// <summary>Removes the separators between thousands, and turns a decimal comma into a point.</summary>
    public string Normalize(string cell)
    {
        if (GroupedNumber().Match(cell) is { Success: true } grouped)
        {
            var separator = grouped.Groups["mark"].Value;
            return cell.Replace(separator, "", StringComparison.Ordinal).Replace(',', '.');
        }

        if (AmbiguousNumber().Match(cell) is { Success: true } ambiguous)
        {
            return NormalizeAmbiguous(cell, mark: ambiguous.Groups[1].Value);
        }

        return cell.Replace(',', '.');
    }

    /// <summary>Returns the decimal mark of the file's unambiguous numbers, or null if they have none or disagree.</summary>
    private static char? DetectDecimalMark(IEnumerable<string> cells)
    {
        HashSet<char> marks = [];
        foreach (var cell in cells)
        {
            if (!AmbiguousNumber().IsMatch(cell) && NumberWithOneMark().Match(cell) is { Success: true } match)
            {
                marks.Add(match.Groups[1].Value[0]);
            }
        }

        if (marks.Count != 1)
        {
            return null;
        }

        return marks.Single();
    }

    // One point or comma before exactly three digits, as in 1,234. It may be a decimal mark or separate thousands.
    [GeneratedRegex(@"^[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")]
    private static partial Regex AmbiguousNumber();

    // A number with one point or comma, and perhaps a unit.
    [GeneratedRegex(@"^-?\d+([.,])\d+\s*[a-zA-Z/]*$")]
    private static partial Regex NumberWithOneMark();

    // A space or an apostrophe always separates thousands. A point or comma does if it comes twice, or if the other one follows it.
    [GeneratedRegex(@"^[1-9]\d{0,2}((?<mark>[\s'’])\d{3}(?!\d)|(?<mark>[.,])\d{3}(\k<mark>\d{3}(?!\d)|(?!\k<mark>)[.,]\d))")]
    private static partial Regex GroupedNumber();

    /// <summary>Decides what the mark means from the file's other numbers, or else from its delimiter.</summary>
    private string NormalizeAmbiguous(string cell, string mark)
    {
        if (_decimalMark.Value is { } decimalMark)
        {
            if (decimalMark == mark[0])
            {
                return cell.Replace(',', '.');
            }

            return cell.Replace(mark, "", StringComparison.Ordinal);
        }

        // Spreadsheets delimit with semicolons in the locales that have a decimal comma.
        var usualDecimalMark = _delimiter == ";" ? "," : ".";
        if (mark == usualDecimalMark)
        {
            return cell.Replace(',', '.');
        }

        // Nothing decides it. A comma makes the cell fail to parse, so the user gets an error and not a guess.
        return cell.Replace('.', ',');
    }
}
