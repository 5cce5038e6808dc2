using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Fuzzing;

/// <summary>Gives the parsers of single values random text. Each must return a sane value or nothing.</summary>
public sealed class ValueParserFuzzTests
{
    private const int TextsForEachSeed = 20;

    [Fact]
    public void A_speed_is_never_negative() => Fuzz([.. Vocabulary.Numbers, .. Vocabulary.Speeds], text =>
    {
        var reading = SpeedParser.Parse(text);
        Assert.InRange(reading?.BitsPerSecond ?? 0, 0, decimal.MaxValue);
        Assert.InRange(SpeedParser.Parse(text, acceptBytes: true)?.BitsPerSecond ?? 0, 0, decimal.MaxValue);
        Assert.InRange(SpeedUnits.Convert(text, "bit/s") ?? 0, 0, decimal.MaxValue);
        Assert.InRange(Speed.Parse(text)?.Value ?? 0, 0, FileLimits.MaxNumber);
        Assert.True(reading is null || SpeedParser.FindRefusedUnit(text) is null);
        return reading is not null;
    });

    [Fact]
    public void A_unit_has_a_size() => Fuzz([.. Vocabulary.Speeds, "1", "0", "1e13"], text =>
    {
        var unit = SpeedUnit.Parse(text);
        var chosen = SpeedUnit.ParseChosen(text);
        Assert.True(unit is null or { BitsPerSecond: >= 1 });
        Assert.True(chosen is null or { BitsPerSecond: >= 1, Kind: not UnitKind.Volume });
        return unit is not null;
    });

    [Fact]
    public void A_duration_is_finite() => Fuzz([.. Vocabulary.Numbers, .. Vocabulary.Times], text =>
    {
        var isDuration = Durations.TryParseSeconds(text, out var seconds);
        Assert.Equal(isDuration, double.IsFinite(seconds));
        return isDuration;
    });

    [Fact]
    public void A_timestamp_is_finite_and_an_order_never_changes_a_sure_one() => Fuzz(Vocabulary.Times, text =>
    {
        var sure = Timestamps.ParseSeconds(text, order: null);
        foreach (var order in Enum.GetValues<DateOrder>())
        {
            var seconds = Timestamps.ParseSeconds(text, order);
            Assert.True(double.IsFinite(seconds ?? 0));
            Assert.True(sure is null || sure == seconds);
        }

        Assert.False(sure is not null && Timestamps.NeedsOrder(text));
        return sure is not null;
    });

    [Fact]
    public void Rewriting_the_marks_of_a_number_keeps_its_digits() => Fuzz([.. Vocabulary.Numbers, "G", " Mbps", "x"], text =>
    {
        var withPoint = NumberMarks.Normalize(text, decimalMark: '.');
        var withComma = NumberMarks.Normalize(text, decimalMark: ',');
        Assert.Equal(text.Where(char.IsAsciiDigit), withPoint.Where(char.IsAsciiDigit));
        Assert.Equal(text.Where(char.IsAsciiDigit), withComma.Where(char.IsAsciiDigit));
        Assert.NotEqual("", NumberMarks.SuggestPlainForm(text));

        // The mark may matter only to a number that is reported as ambiguous.
        var isAmbiguous = NumberMarks.IsAmbiguous(text);
        Assert.True(isAmbiguous || Numbers.ParseDecimal(withPoint) == Numbers.ParseDecimal(withComma), $"{withPoint} or {withComma}");
        return isAmbiguous;
    });

    [Fact]
    public void A_heading_keeps_its_text() => Fuzz([.. Vocabulary.Words, .. Vocabulary.Speeds, .. Vocabulary.Letters], text =>
    {
        var heading = Heading.Parse(text);
        Assert.Equal(text, heading.Text);
        Assert.All(Heading.SplitWords(text), Assert.NotEmpty);
        Assert.All(Heading.FindUnitsInTitle(text), unit => Assert.True(unit.BitsPerSecond >= 1));
        return heading.Unit is not null;
    });

    [Fact]
    public void The_canonical_form_of_a_name_is_its_own() => Fuzz(Vocabulary.Letters, text =>
    {
        var canonical = NameForms.Canonical(text);
        Assert.Equal(canonical, NameForms.Canonical(canonical));
        Assert.Equal(NameForms.Appearance(text), NameForms.Appearance(canonical));
        Assert.NotNull(NameForms.Fold(text));
        return canonical == text;
    });

    /// <param name="check">Says which of two outcomes a text had. Both must occur.</param>
    private static void Fuzz(string[] tokens, Func<string, bool> check) => Tally.OfSeeds(500, (random, tally) =>
    {
        for (var round = 0; round < TextsForEachSeed; round++)
        {
            var text = Vocabulary.DrawText(random, tokens);
            if (Record.Exception(() => tally.Count($"{check(text)}")) is { } error)
            {
                var escaped = text.Select(character => character is >= ' ' and <= '~' ? $"{character}" : $"\\u{(int)character:x4}");
                Assert.Fail($"\"{string.Concat(escaped)}\": {error}");
            }
        }
    }).AssertAllReached(atLeast: 10, "True", "False");
}
