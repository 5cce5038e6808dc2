using System.Globalization;
using System.Text;

namespace AdmissionControl.Formats;

/// <summary>
/// Makes text safe to print. A name may hold any character, so it could otherwise move a terminal's cursor or forge a line in a log.
/// </summary>
public static class SafeText
{
    private const int MaxQuotedLength = 100;

    /// <summary>Replaces each unsafe character with its <c>\uXXXX</c> escape.</summary>
    public static string Escape(string text)
    {
        if (!text.Any(IsUnsafe))
        {
            return text;
        }

        var escaped = new StringBuilder();
        foreach (var character in text)
        {
            if (IsUnsafe(character))
            {
                escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            }
            else
            {
                escaped.Append(character);
            }
        }

        return escaped.ToString();
    }

    /// <summary>Shortens and escapes the text, and puts it in double quotes.</summary>
    public static string Quote(string text) => $"\"{Escape(Shorten(text))}\"";

    /// <summary>Cuts text that is longer than 100 characters, and marks the cut with three dots. It does not escape anything.</summary>
    public static string Shorten(string text)
    {
        if (text.Length <= MaxQuotedLength)
        {
            return text;
        }

        return Truncate(text, MaxQuotedLength) + "...";
    }

    /// <summary>Quotes the first few texts, joins them with commas, and says how many more there are.</summary>
    internal static string QuoteList(IEnumerable<string> texts, int maxListed = 10)
    {
        var all = texts.ToList();
        var listed = string.Join(", ", all.Take(maxListed).Select(Quote));
        return all.Count > maxListed ? $"{listed}, and {all.Count - maxListed:N0} more" : listed;
    }

    /// <summary>Keeps at most <paramref name="maxLength"/> characters, and never splits a surrogate pair.</summary>
    internal static string Truncate(string text, int maxLength)
    {
        if (text.Length <= maxLength)
        {
            return text;
        }

        if (char.IsLowSurrogate(text[maxLength]))
        {
            return text[..(maxLength - 1)];
        }

        return text[..maxLength];
    }

    // These are control characters, line and paragraph separators, and the marks that reverse the direction of text.
    private static bool IsUnsafe(char character) =>
        char.IsControl(character) || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
