using System.Buffers;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Reads the points and commas of the numbers in one text. Each may be the decimal mark, or a mark between thousands.</summary>
internal static partial class NumberMarks
{
    // Longer text is no number or speed.
    private const int MaxLength = 200;

    private static readonly SearchValues<char> DigitsAndPoint = SearchValues.Create("0123456789.");

    /// <summary>Whether the text has a number such as 1.500 or 10,000, which does not show by itself what its mark is.</summary>
    public static bool IsAmbiguous(string text) => FindAmbiguousMark(text) is not null;

    /// <summary>Returns the mark of the text's first ambiguous number, if it has one.</summary>
    public static char? FindAmbiguousMark(string text) => FindNumbers(text).FirstOrDefault(Ambiguous().IsMatch)?[^4];

    /// <summary>
    /// Whether the text has a number such as 10.000 or 2.500. Where the point is the decimal mark by rule, this still looks like thousands,
    /// because people leave out the zeros that end a fraction.
    /// </summary>
    public static bool LooksGrouped(string text) => FindNumbers(text).Any(number => Ambiguous().IsMatch(number) && number.EndsWith('0'));

    /// <summary>Returns the decimal mark that the text shows by itself, as 2,5 and 1.000.000 both show a comma.</summary>
    public static char? FindDecimalMark(string text) =>
        FindNumbers(text).Select(FindDecimalMarkOf).FirstOrDefault(mark => mark is not null);

    /// <summary>Rewrites each number with a decimal point and no other marks. A malformed one is left, so that it fails to parse.</summary>
    /// <param name="decimalMark">How to read a number that is ambiguous.</param>
    public static string Normalize(string text, char decimalMark)
    {
        if (text.Length > MaxLength || (IsPlain(text) && (decimalMark == '.' || !IsAmbiguous(text))))
        {
            return text;
        }

        return MarkedNumber().Replace(Numbers.RemoveUnderscores(text), number => NormalizeNumber(number.Value, decimalMark));
    }

    /// <summary>
    /// Says how to write a number that has marks between thousands or a decimal comma, or returns null if it has neither.
    /// </summary>
    public static string? SuggestPlainForm(string text)
    {
        var plain = Normalize(text, decimalMark: '.');
        if (plain == Numbers.RemoveUnderscores(text))
        {
            return null;
        }

        if (FindDecimalMark(text) == ',' && text.Contains(',', StringComparison.Ordinal))
        {
            return $"write {SafeText.Escape(plain)}, with a decimal point in place of the comma";
        }

        var mark = text.FirstOrDefault(character => character != '_' && !plain.Contains(character, StringComparison.Ordinal), ' ');
        var name = mark switch
        {
            ',' => "comma",
            '.' => "points",
            '\'' or '\u2019' => "apostrophe",
            _ => "space",
        };
        return $"drop the {name}, and write {SafeText.Escape(plain)}";
    }

    /// <summary>Whether the text has only digits and perhaps one point. A trace has millions of those, which need no search.</summary>
    private static bool IsPlain(string text) => !text.AsSpan().ContainsAnyExcept(DigitsAndPoint) && text.AsSpan().Count('.') <= 1;

    private static IEnumerable<string> FindNumbers(string text)
    {
        if (text.Length > MaxLength || !text.AsSpan().ContainsAny('.', ','))
        {
            return [];
        }

        if (IsPlain(text))
        {
            return [text];
        }

        return MarkedNumber().Matches(text).Select(match => match.Value);
    }

    private static char? FindDecimalMarkOf(string number)
    {
        if (Ambiguous().IsMatch(number))
        {
            return null;
        }

        if (IsPlain(number))
        {
            return number is [.., not '.'] && number.Contains('.', StringComparison.Ordinal) ? '.' : null;
        }

        var match = WellFormed().Match(number);
        if (match.Groups["decimal"].Success)
        {
            return match.Groups["decimal"].Value[0];
        }

        return match.Groups["group"].Value switch
        {
            "." => ',',
            "," => '.',
            _ => null,
        };
    }

    private static string NormalizeNumber(string number, char decimalMarkIfAmbiguous)
    {
        if (!WellFormed().IsMatch(number))
        {
            return number;
        }

        var decimalMark = FindDecimalMarkOf(number) ?? decimalMarkIfAmbiguous;
        var kept = number.Where(character => character == decimalMark || character is '+' or '-' || char.IsAsciiLetterOrDigit(character));
        return string.Concat(kept).Replace(',', '.');
    }

    // Spaces group thousands only in the first number of a text, since "OC-3 155 Mbps" does not hold 3,155.
    [GeneratedRegex(
        @"(?<![0-9.,]) ( (?<=\A[^\p{L}\p{N}]*) [1-9][0-9]{0,2} (\s[0-9]{3})+ (?![0-9]) ([.,][0-9]+)?
                       | [0-9]+ ([.,'’][0-9]+)+ | (?<=\A|\s) [.,][0-9]+ ) ([eE][+-]?[0-9]+)?",
        RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex MarkedNumber();

    [GeneratedRegex(@"\A[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Ambiguous();

    // One decimal mark; or groups of three digits, or of two as in India, and then perhaps the other mark.
    [GeneratedRegex(
        @"\A ( [0-9]* (?<decimal>[.,]) [0-9]+
             | [1-9][0-9]{0,2} (?<group>[.,'’\s]) ( ([0-9]{3}\k<group>)* | (?<=,)([0-9]{2},)+ ) [0-9]{3}
               ( (?!\k<group>) (?<decimal>[.,]) [0-9]+ )? )
          ([eE][+-]?[0-9]+)? \z",
        RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex WellFormed();
}
