using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>The one parser of speeds, for every file and flag.</summary>
/// <remarks>
/// It finds the terms of a text, such as "2 x 10GE" or "OC-3". Terms that a plus sign joins are added, and of the rest the lowest counts.
/// The result says what else the text holds, so that each caller can be as strict as it needs to be.
/// </remarks>
internal static partial class SpeedParser
{
    // Longer text is not searched for speeds.
    private const int MaxTextLength = 200;

    private const decimal BitsPerGigabit = 1_000_000_000;
    private const decimal FastEthernet = 100_000_000;

    // A comma before three digits is not matched, because it could mean two things.
    private const string Number = @"(?<number> [0-9]{1,20} ( \.[0-9]{1,12} | ,[0-9][0-9]? )? ( e[+-]?[0-9]{1,2} )? | \.[0-9]{1,12} )";
    private const string Times = "(?<times> [0-9]{1,6} )";
    private const string Gigabit = @"(?<gigabit> gig(abit)? [\s-]* eth(ernet)? | gig-?e | gbe | ge )";

    private const string NamedLine = @"
        (?<family> OC | STS | STM | OTUC | ODUC ) [\s-]? (?<level> [0-9]{1,4} ) c?
        | (?<family> OTU | ODU ) [\s-]? (?<level> 2e | [0-4] )
        | (?<family> DS ) -? (?<level> [0-3] )
        | (?<short> (?<family> E | T ) -? (?<level> [1-4] ) )";

    private const string NamedEthernet = $@"
        (?<word> ten | twenty[\s-]?five | forty | fifty | ((two|four)[\s-]?)? hundred ) [\s-]* ( {Gigabit} | (?<gigabit> gig(abit)? ) )
        | (?<fast> fast [\s-]* eth(ernet)? ) | (?<short> (?<fast> fe ) | (?<gigabit> ge ) ) | {Gigabit} | (?<gigabit> gigabit )";

    private const string NumberWithUnit = $@"
        {Number} ( \s? [/\u2013-] \s? {Number} ){{0,5}} [\s-]*
        ( {Gigabit}
        | (?<unit> [MT] ) b?e
        | (?<medium> (?<gigabit> g )? -? base ( -? [a-z0-9]+ )? ( - [a-z0-9]+ )* )
        | (?<unit> {SpeedUnit.NamedPattern} ) ( [\s-]* ethernet )?
        | (?<short> (?<unit> {SpeedUnit.ShortPattern} ) ) ( [\s-]* ethernet )? )";

    // A term is not the end of a longer word or number, is not negative, and is not the start of a port's name such as ge-0/0/1 or E1/1.
    private const string TermPattern = $@"
        (?<! \w | \d[.,\s'] | \A\s*[-\u2212.,] )
        ( {Times} \s* [x×*] \s* ){{0,2}}
        ( {NamedLine} | {NamedEthernet} | {NumberWithUnit} )
        ( \s* [x×*] \s* {Times} | \s* \( [x×*] \s* {Times} \) )?
        (?! \w | [.,] \d+ (?!\w) | [\s-]? \d+ [/:] \d | / \d+ \s* (/|\z)
          | \s* (/|per) \s* {SpeedUnit.LongPeriodPattern} \b )";

    /// <summary>Returns null if the text holds no speed, or holds something that makes its speed unsure.</summary>
    /// <param name="acceptBytes">Whether the user has confirmed that MB/s and its like mean bytes.</param>
    public static SpeedReading? Parse(string text, bool acceptBytes = false)
    {
        var terms = FindTerms(text);
        if (terms.Count == 0 || text.Contains('%', StringComparison.Ordinal) || FindRefusedUnit(terms, acceptBytes) is not null)
        {
            return null;
        }

        try
        {
            return Combine(text, terms);
        }
        catch (OverflowException)
        {
            return new SpeedReading(decimal.MaxValue);
        }
    }

    /// <summary>Returns the unit of bytes or of volume for which <see cref="Parse"/> refuses the text, if there is one.</summary>
    public static SpeedUnit? FindRefusedUnit(string text) => FindRefusedUnit(FindTerms(text), acceptBytes: false);

    private static List<Match> FindTerms(string text) => text.Length > MaxTextLength ? [] : Term().Matches(text).ToList();

    private static SpeedUnit? FindRefusedUnit(List<Match> terms, bool acceptBytes) =>
        terms.Select(FindUnit).FirstOrDefault(unit => unit?.Kind == UnitKind.Volume || (unit?.Kind == UnitKind.Bytes && !acceptBytes));

    private static SpeedUnit? FindUnit(Match term) => SpeedUnit.Parse(term.Groups["unit"].Value);

    private static SpeedReading? Combine(string text, List<Match> terms)
    {
        List<decimal> alternatives = [];
        List<string> otherParts = [];
        var end = 0;
        foreach (var term in terms)
        {
            if (ComputeSpeed(term) is not { } speed)
            {
                return null;
            }

            var before = text[end..term.Index].Trim();
            if (alternatives.Count > 0 && before is "+" or "plus")
            {
                alternatives[^1] += speed;
            }
            else
            {
                alternatives.Add(speed);
                otherParts.Add(before);
            }

            end = term.Index + term.Length;
        }

        var otherText = string.Join(' ', [.. otherParts, text[end..]]);
        var reading = new SpeedReading(alternatives.Min())
        {
            IsUpperBound = UpperBound().IsMatch(otherText),
            IsLowestOfSeveral = alternatives.Distinct().Count() > 1 || terms.Exists(term => term.Groups["number"].Captures.Count > 1),
            IsBundle = alternatives.Count < terms.Count || terms.Exists(term => term.Groups["times"].Success),
            OtherText = UpperBound().Replace(otherText, "").Trim(),
            ShortForms = [.. terms.Where(term => term.Groups["short"].Success).Select(term => term.Value)],
        };

        // In "10G + 10G standby", only one line is sure to carry traffic.
        if (reading.IsBundle && IdleLine().IsMatch(otherText))
        {
            return reading with { BitsPerSecond = terms.Min(ComputeSpeedOfOneLine)!.Value, IsBundle = false, IsLowestOfSeveral = true };
        }

        return reading;
    }

    private static decimal? ComputeSpeed(Match term)
    {
        var speed = ComputeSpeedOfOneLine(term);
        foreach (var times in term.Groups["times"].Captures.Select(ParseNumber))
        {
            speed *= times;
        }

        return speed;
    }

    private static decimal? ComputeSpeedOfOneLine(Match term)
    {
        if (term.Groups["family"].Success)
        {
            return LineRates.Find(term.Groups["family"].Value, term.Groups["level"].Value);
        }

        if (term.Groups["fast"].Success)
        {
            return FastEthernet;
        }

        // A range such as "34/45 Mbit/s" captures several numbers.
        var numbers = term.Groups["number"].Captures;
        var count = numbers.Count > 0 ? numbers.Min(ParseNumber) : ParseNumberWord(term.Groups["word"].Value);
        if (term.Groups["gigabit"].Success)
        {
            return count * BitsPerGigabit;
        }

        // The 1000 of 1000BASE-T is in Mbit/s.
        if (term.Groups["medium"].Success)
        {
            return count * SpeedUnit.BitsPerMegabit;
        }

        return count * FindUnit(term)?.BitsPerSecond;
    }

    private static decimal ParseNumber(Capture digits) => Numbers.ParseDecimal(digits.Value.Replace(',', '.')) ?? decimal.MaxValue;

    private static decimal ParseNumberWord(string word) => string.Concat(word.Where(char.IsLetter)).ToUpperInvariant() switch
    {
        "TEN" => 10,
        "TWENTYFIVE" => 25,
        "FORTY" => 40,
        "FIFTY" => 50,
        "HUNDRED" => 100,
        "TWOHUNDRED" => 200,
        "FOURHUNDRED" => 400,
        _ => 1,
    };

    [GeneratedRegex(TermPattern, SpeedUnit.PatternOptions)]
    private static partial Regex Term();

    [GeneratedRegex(
        @"protect | stand-?by | spare | back-?up | redundan | passive | failover | reserve | plann | future | order | down | 1[+:]1",
        SpeedUnit.PatternOptions)]
    private static partial Regex IdleLine();

    [GeneratedRegex(
        @"<(?![->])=? | ≤ | \b ( (less|lower)\s+than | up\s*to | at\s+most | (and|or)\s+(below|less|lower)
                            | below | under | max(imum)? ) \b \.?",
        SpeedUnit.PatternOptions)]
    private static partial Regex UpperBound();
}
