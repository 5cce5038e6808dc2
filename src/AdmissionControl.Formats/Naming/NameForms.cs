using System.Globalization;
using System.Text;
using ICU4N.Text;

namespace AdmissionControl.Formats;

/// <summary>Rewrites a name for comparison. The result is only ever a key: what is stored and served keeps its exact name.</summary>
internal static class NameForms
{
    // Cyrillic and Greek letters that are drawn like Latin ones, and those Latin letters in the same order.
    private const string ForeignLetters =
        "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425\u0405\u0406\u0408"
        + "\u0430\u0435\u043e\u0440\u0441\u0443\u0445\u0455\u0456\u0458"
        + "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a5\u03a7\u03bf\u03bd";

    private const string LatinLetters = "ABEKMHOPCTXSIJ" + "aeopcyxsij" + "ABEZHIKMNOPTYXov";

    /// <summary>Whether the name is printable ASCII with single spaces inside it. Every form of such a name is the name itself.</summary>
    public static bool IsPlain(string name) =>
        !name.AsSpan().ContainsAnyExceptInRange(' ', '~')
        && !name.StartsWith(' ')
        && !name.EndsWith(' ')
        && !name.Contains("  ", StringComparison.Ordinal);

    /// <summary>Returns the same text for names that differ only in their Unicode form, spaces or invisible characters.</summary>
    public static string Canonical(string name)
    {
        if (IsPlain(name) || IsTooLong(name))
        {
            return name;
        }

        var visible = string.Concat(name.Where(character => !IsInvisible(character)));
        var words = visible.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        return Normalizer2.NFCInstance.Normalize(string.Join(' ', words));
    }

    /// <summary>Returns the same text for names that look the same, such as with a Cyrillic A, a wide digit or another dash.</summary>
    public static string Appearance(string name)
    {
        if (IsPlain(name) || IsTooLong(name))
        {
            return name;
        }

        return string.Concat(Normalizer2.NFKDInstance.Normalize(Canonical(name)).Select(ToLatinLookAlike));
    }

    /// <summary>Returns the text in upper case and without accents, so that "Kapazität" gives "KAPAZITAT".</summary>
    public static string Fold(string text)
    {
        if (Ascii.IsValid(text) || IsTooLong(text))
        {
            return text.ToUpperInvariant();
        }

        var decomposed = Normalizer2.NFKDInstance.Normalize(text);
        var letters = decomposed.Where(character => char.GetUnicodeCategory(character) != UnicodeCategory.NonSpacingMark);
        return string.Concat(letters).ToUpperInvariant();
    }

    /// <summary>Whether the character takes no room, as a zero-width space or a soft hyphen does.</summary>
    public static bool IsInvisible(char character) => char.GetUnicodeCategory(character) == UnicodeCategory.Format;

    // Normalizing a long run of accents takes quadratic time, and no valid name is this long.
    private static bool IsTooLong(string text) => text.Length > FileLimits.MaxNameLength;

    private static char ToLatinLookAlike(char character)
    {
        if (character == '\u2212' || char.GetUnicodeCategory(character) == UnicodeCategory.DashPunctuation)
        {
            return '-';
        }

        if (character is '\u2018' or '\u2019')
        {
            return '\'';
        }

        var position = ForeignLetters.IndexOf(character, StringComparison.Ordinal);
        return position < 0 ? character : LatinLetters[position];
    }
}
