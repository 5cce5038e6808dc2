namespace AdmissionControl.Formats;

/// <summary>Knows what people and programs write where there is nothing to write.</summary>
internal static class Placeholders
{
    private const string Dashes = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212?./_*\u2026";
    private const int MaxLength = 20;

    private static readonly HashSet<string> NeverNames =
        new(["N/A", "#N/A", "N.A.", "#REF!", "TBD", "TBC", "(blank)", "(empty)", "(none)", "\\N"], StringComparer.OrdinalIgnoreCase);

    // Each of these could name a place: NA is North America, and Nan is in Thailand.
    private static readonly HashSet<string> PossibleNames = new(
        [
            "NA", "NAN", "-NAN", "NONE", "NULL", "NIL", "UNKNOWN", "X", "XX", "XXX", "\u00d7", "TBA", "N.A", "K.A.", "EMPTY", "AUTO",
            "NO DATA", "NOT APPLICABLE",
        ],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether trimmed text stands for nothing, where a number is expected.</summary>
    public static bool IsNoValue(string text) => IsNoName(text) || PossibleNames.Contains(text);

    /// <summary>Whether trimmed text stands for nothing, where a name is expected.</summary>
    public static bool IsNoName(string text) =>
        text.Length <= MaxLength && (text.AsSpan().Trim(Dashes).IsEmpty || NeverNames.Contains(text));
}
