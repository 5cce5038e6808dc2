using System.Globalization;
using System.Text.Json.Nodes;
using AdmissionControl.Cli;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Formats;

/// <summary>Tests how amounts and other figures are written for people. The status page is held to the same file of cases.</summary>
public sealed class ReadableAmountTests
{
    private const int Draws = 3000;

    // Half of the last of three significant digits, relative to the smallest number that has three.
    private const decimal MaxRoundingError = 0.005m;

    private static readonly string[] Prefixes = ["", "k", "M", "G", "T", "P", "E", "Z", "Y", "R", "Q"];

    private static readonly JsonNode Cases =
        JsonNode.Parse(File.ReadAllText(Repository.PathOf("tests/AdmissionControl.Tests/Formats/readable-amounts.json")))!;

    public static TheoryData<string> Units => ["bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"];

    [Fact]
    public void Amounts_read_as_the_cases_say() => AssertCases("amounts", item => FormatOf(item).Format((long)item["amount"]!));

    [Fact]
    public void Pairs_read_as_the_cases_say() =>
        AssertCases("pairs", item => FormatOf(item).FormatPair((long)item["used"]!, (long)item["capacity"]!));

    [Fact]
    public void Percentages_read_as_the_cases_say() =>
        AssertCases("percentages", item => Percentage.Format((long)item["used"]!, (long)item["capacity"]!));

    [Theory]
    [MemberData(nameof(Units))]
    public void An_amount_reads_back_within_its_rounding_and_keeps_its_order(string unit)
    {
        var random = new Random(1);
        var format = new AmountFormat(unit);
        var previous = 0m;
        foreach (var amount in Enumerable.Range(0, Draws).Select(_ => DrawAmount(random)).Order())
        {
            var text = format.Format(amount);
            var read = ReadBack(text, unit);

            Assert.Matches(@"^(0|[1-9][0-9]{0,2}|[1-9][0-9]\.[1-9]|[1-9]\.[0-9]?[1-9]) .?bit/s$", text);
            Assert.InRange(read, amount * (1 - MaxRoundingError), amount * (1 + MaxRoundingError));
            Assert.True(read >= previous, $"{text} reads as less than a smaller amount");
            Assert.Equal(amount, ReadBack(format.Exact.Format(amount), unit));
            previous = read;
        }
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void The_two_of_a_pair_compare_as_they_read(string unit)
    {
        var random = new Random(2);
        for (var draw = 0; draw < Draws; draw++)
        {
            var capacity = DrawAmount(random);
            var used = random.Next(2) == 0 ? DrawAmount(random) : DrawNear(capacity, random);

            var sides = new AmountFormat(unit).FormatPair(used, capacity).Split(" of ");
            var usedText = sides[0].EndsWith("bit/s", StringComparison.Ordinal) ? sides[0] : $"{sides[0]} {sides[1].Split(' ')[1]}";
            var usedRead = ReadBack(usedText, unit);
            var capacityRead = ReadBack(sides[1], unit);

            Assert.Equal(used.CompareTo(capacity), usedRead.CompareTo(capacityRead));
            Assert.InRange(usedRead, used * (1 - MaxRoundingError), used * (1 + MaxRoundingError));
            Assert.InRange(capacityRead, capacity * (1 - MaxRoundingError), capacity * (1 + MaxRoundingError));
        }
    }

    [Fact]
    public void An_exact_speed_can_be_typed_back()
    {
        var random = new Random(3);
        for (var draw = 0; draw < Draws; draw++)
        {
            var amount = DrawAmount(random) % 1_000_000_000_000;
            var text = new AmountFormat("kbit/s").Exact.Format(amount);

            Assert.True(AmountText.IsValid(text, min: 0), text);
            Assert.Equal(amount, SpeedUnits.Convert(text, "kbit/s"));
        }
    }

    [Fact]
    public void What_is_free_reads_as_less_than_what_is_needed()
    {
        var format = new AmountFormat("Mbit/s").ShowingShortfall(free: 9999, 1000, 9000);

        Assert.Equal("9.999 Gbit/s", format.Format(9999));
    }

    [Theory]
    [InlineData("Mbit/s", 0.5, "500 kbit/s")]
    [InlineData("Mbit/s", 733.3333, "733 Mbit/s")]
    [InlineData("bit/s", 0.25, "0.25 bit/s")]
    [InlineData("cores", 1.23456, "1.23 cores")]
    [InlineData("", 12345.6, "12,346")]
    public void Traffic_may_have_a_fraction(string unit, double traffic, string text) =>
        Assert.Equal(text, new AmountFormat(unit).Format((decimal)traffic));

    [Theory]
    [InlineData(0, "0")]
    [InlineData(0.000012345, "0.0000123")]
    [InlineData(-0.5, "-0.5")]
    [InlineData(999.5, "1,000")]
    [InlineData(123456789, "123,000,000")]
    [InlineData(1.2345e-9, "1.23e-9")]
    [InlineData(1e300, "1e300")]
    [InlineData(double.PositiveInfinity, "Infinity")]
    public void A_figure_has_an_exponent_only_if_it_would_be_long(double figure, string text) =>
        Assert.Equal(text, ReadableNumber.Format(figure));

    [Theory]
    [InlineData(0, 0, "0.0%")]
    [InlineData(1, 0, "100.0%")]
    [InlineData(0.89512, 0.002, "89.5% ± 0.2")]
    [InlineData(0.9997, 0.002, "99.97% ± 0.20")]
    [InlineData(0.9999999, 0, ">99.999%")]
    [InlineData(1e-9, 0, "<0.001%")]
    [InlineData(-0.0002, 0.001, "-0.02% ± 0.10")]
    public void A_share_reads_as_all_or_none_only_if_it_is(double mean, double halfWidth, string text) =>
        Assert.Equal(text, TextFormat.Percent(new Estimate(mean, halfWidth)));

    [Theory]
    [InlineData(38.7, 0.0512, "38.700 ± 0.051")]
    [InlineData(123456789012, 345678901, "123,460,000,000 ± 350,000,000")]
    [InlineData(1.5e-9, 1.23e-11, "1.5e-9 ± 1.2e-11")]
    public void A_revenue_and_its_interval_end_at_the_same_place(double mean, double halfWidth, string text) =>
        Assert.Equal(text, TextFormat.Revenue(new Estimate(mean, halfWidth)));

    [Theory]
    [InlineData(0.0123456, "0.0123 s")]
    [InlineData(90, "90 s")]
    [InlineData(600, "10 min")]
    [InlineData(86_399.7, "24 h")]
    [InlineData(604_800, "7 days")]
    public void A_time_takes_the_unit_that_suits_it(double seconds, string text) => Assert.Equal(text, TextFormat.Duration(seconds));

    [Fact]
    public void The_prices_of_a_model_in_bits_are_for_a_megabit_and_line_up()
    {
        double?[] prices = [2.5e-6, 4e-7, 1e-12, 0];
        var unit = new AmountFormat("bit/s").PriceUnit;

        Assert.Equal("Mbit/s", unit.Name);
        Assert.Equal(["2.50", "0.40", "<0.01", "0"], prices.Select(new PriceColumn(prices, unit).Format));
    }

    private static void AssertCases(string kind, Func<JsonNode, string> format)
    {
        var cases = Cases[kind]!.AsArray();

        Assert.NotEmpty(cases);
        Assert.All(cases, item => Assert.Equal((string)item!["text"]!, format(item)));
    }

    private static AmountFormat FormatOf(JsonNode item) => new((string)item["unit"]!);

    /// <summary>Draws amounts of every length. Half are next to a power of ten, where rounding changes the prefix.</summary>
    private static long DrawAmount(Random random) =>
        random.Next(2) == 0 ? random.NextInt64() >> random.Next(63) : DrawNear((long)Math.Pow(10, random.Next(19)), random);

    private static long DrawNear(long amount, Random random)
    {
        var spread = 1L << random.Next(12);
        return long.CreateSaturating(Math.Max(0, (decimal)amount + random.NextInt64(-spread, spread + 1)));
    }

    /// <summary>Reads a speed such as "7.5 Gbit/s" as a number of the model's units.</summary>
    private static decimal ReadBack(string text, string unit)
    {
        var words = text.Split(' ');
        var number = decimal.Parse(words[0], CultureInfo.InvariantCulture);
        return number * (decimal)Math.Pow(1000, PowerOf(words[1]) - PowerOf(unit));
    }

    private static int PowerOf(string unit) => Array.IndexOf(Prefixes, unit[..^"bit/s".Length]);
}
