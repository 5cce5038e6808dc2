using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>
/// The name of a column or attribute, such as "Max Bandwidth (Gbit/s)" or "bw_mbps", split into words and a unit of speed.
/// </summary>
internal sealed partial class Heading
{
    // A longer heading is not searched for words or a unit.
    private const int MaxLength = 200;

    // Headings are also written as one word, as in "portspeed" or "capacitymbps". These words are found inside others.
    private const string JoinedWords = "capacity|bandwidth|speed";

    private Heading(string text, string[] words)
    {
        Text = text;
        Words = words;
        Name = string.Concat(words);
    }

    /// <summary>The heading as the file spells it.</summary>
    public string Text { get; }

    /// <summary>The words and numbers, in upper case, without accents and without the unit of speed.</summary>
    public string[] Words { get; }

    /// <summary>The words joined, so that "Request_Type" equals "request type". It is empty if the heading is only a unit.</summary>
    public string Name { get; }

    public SpeedUnit? Unit { get; private init; }

    /// <summary>Whether the numbers below count something larger than the unit, as under "Capacity (x1000)" or "10G ports".</summary>
    public bool IsMultiple { get; private init; }

    /// <summary>Whether it names different units, as "Speed (Mbps or Gbps)" does.</summary>
    public bool HasSeveralUnits { get; private init; }

    public string Quoted => SafeText.Quote(Text);

    /// <summary>The words in brackets at the end, where a unit usually stands, or null if there are none.</summary>
    public string? Bracketed => Text.Length <= MaxLength && WordsInBrackets().Match(Text) is { Success: true } match ? match.Value : null;

    public static Heading Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            return new Heading(text, words: [Normalize(text)]);
        }

        var matches = UnitInText().Matches(text);
        var match = matches.LastOrDefault();
        var words = SplitWords(match is null ? text : text.Remove(match.Index, match.Length).Insert(match.Index, " "));
        var isMultiple = Multiple().IsMatch(text);

        // The M of "Capacity (M)" is Mbit/s, but that of "Length (m)" is not.
        var isAboutSpeed = words.Any(word => SpeedWords.NamesSpeed(word) || SpeedWords.Use.Contains(word));
        if (match is null || !(match.Groups["data"].Success || isAboutSpeed))
        {
            return new Heading(text, SplitWords(text)) { IsMultiple = isMultiple };
        }

        var units = matches.Select(found => SpeedUnit.Parse(found.Groups["unit"].Value)).ToList();
        return new Heading(text, words)
        {
            Unit = units[^1],
            IsMultiple = isMultiple,
            HasSeveralUnits = units.DistinctBy(unit => unit?.BitsPerSecond).Count() > 1,
        };
    }

    /// <summary>Keeps only the letters and digits, in upper case and without accents.</summary>
    public static string Normalize(string text) => string.Concat(NameForms.Fold(text).Where(char.IsLetterOrDigit));

    /// <summary>Splits text such as "maxLinkSpeed2" into words and numbers, in upper case and without accents.</summary>
    public static string[] SplitWords(string text)
    {
        var spaced = NameForms.Fold(WordBoundary().Replace(SafeText.Truncate(text, MaxLength), " "));
        return [.. Word().Matches(spaced).Select(word => word.Value)];
    }

    /// <summary>
    /// Returns the units of speed that a title names, as "Capacities in Gbit/s" does. That of "100G core" is part of a speed.
    /// </summary>
    public static IEnumerable<SpeedUnit> FindUnitsInTitle(string title) =>
        UnitInTitle().Matches(SafeText.Truncate(title, MaxLength))
            .Select(match => SpeedUnit.Parse(match.Groups["unit"].Value))
            .OfType<SpeedUnit>();

    public bool HasAnyWord(IReadOnlySet<string> words) => Words.Any(words.Contains);

    /// <summary>
    /// Returns what follows a name at the start of this heading, as "MS" follows "DURATION" in "Duration (in ms)", or null.
    /// </summary>
    public string? FindRestAfter(string name)
    {
        if (Unit is not null || !Name.StartsWith(name, StringComparison.Ordinal))
        {
            return null;
        }

        var rest = Name[name.Length..];
        return rest is ['I', 'N', _, ..] and not "INCH" and not "INCHES" ? rest[2..] : rest;
    }

    // A named unit is a word of its own, or follows a known word or a change of case. A lone b is a name, as in "Side B", and a short
    // unit counts only in brackets or after an underscore.
    [GeneratedRegex(
        $@"( (?<!\p{{L}}) | (?<={JoinedWords}|bw|rate|traffic|demand|value|load) | (?-i:(?<=\p{{Ll}})(?=\p{{Lu}})) )
           (in[\s_]*)? (?!bs?(?![\p{{L}}/])) (?<unit>{SpeedUnit.NamedPattern}) (?!\s?rate) (?!\p{{L}})
         | (?<=[(\[]\s*) (in\s+)? (?<unit>{SpeedUnit.ShortPattern}) (?=\s*[)\]])
         | (?<=({JoinedWords}|bw)[\s_]) (in[\s_])? (?<unit>{SpeedUnit.ShortPattern}) \z",
        SpeedUnit.PatternOptions)]
    private static partial Regex UnitInText();

    [GeneratedRegex(
        $@"(?<![\p{{L}}\d] | (?<!\b(19|20)\d)\d[\s-]) (?=\p{{L}}) (?!bs?(?![\p{{L}}/]) | (giga|mega)?(bit|byte)(?![\p{{L}}/]|\sper))
           (?<unit>{SpeedUnit.NamedPattern}) (?!\p{{L}}) (?![\s-]*eth)",
        SpeedUnit.PatternOptions)]
    private static partial Regex UnitInTitle();

    [GeneratedRegex(
        @"(?<!\d) (?!(19|20)\d\d(?!\d)) (?!1(?!\d)) \d+ \s* ([KMGT] (?!\p{L}) | [KMGT]? (b|bps|bits?|b?e) (?!\p{L}))
        | (?<!\p{L}) [x×*] \s* 10 | thousand | million | (?<!\d)000s? \b | 10\^",
        SpeedUnit.PatternOptions)]
    private static partial Regex Multiple();

    [GeneratedRegex($@"(?<=\p{{Ll}})(?=\p{{Lu}})|(?i:(?={JoinedWords})|(?<={JoinedWords})(?!s\b))")]
    private static partial Regex WordBoundary();

    [GeneratedRegex(@"(?<=[(\[])[^()\[\]]*\p{L}[^()\[\]]*(?=[)\]]\z)")]
    private static partial Regex WordsInBrackets();

    [GeneratedRegex(@"\p{L}+|\p{N}+")]
    private static partial Regex Word();
}
