using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes random networks as CSV and workbooks, and reads them back.</summary>
public sealed class SpreadsheetPropertyTests
{
    private static readonly (string Name, decimal BitsPerSecond)[] Lines =
    [
        ("FE", 100e6m), ("Fast Ethernet", 100e6m), ("GE", 1e9m), ("GigE", 1e9m), ("1000BASE-T", 1e9m), ("10GE", 10e9m), ("10GbE", 10e9m),
        ("10GBASE-LR", 10e9m), ("TenGigE", 10e9m), ("25G", 25e9m), ("40 Gigabit Ethernet", 40e9m), ("100G", 100e9m), ("400GbE", 400e9m),
        ("2.5G", 2.5e9m), ("100M", 100e6m), ("OC-3", 155.52e6m), ("OC12", 622.08e6m), ("OC-48c", 2488.32e6m), ("OC-192", 9953.28e6m),
        ("STM-1", 155.52e6m), ("STM4", 622.08e6m), ("STM-64", 9953.28e6m), ("T1", 1.544e6m), ("DS3", 44.736e6m), ("T3", 44.736e6m),
        ("E1", 2.048e6m), ("E3", 34.368e6m), ("DS0", 64e3m), ("512 kbps", 512e3m),
    ];

    [Theory]
    [InlineData(false, 300)]
    [InlineData(true, 120)]
    public void A_list_is_read_back_or_asks_for_its_decimal_mark(bool isWorkbook, int seeds) => Tally.OfSeeds(seeds, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random, hasDeadLinks: random.OneIn(2));
        var speeds = new SpeedColumn(random, isWorkbook, random.Pick(Enum.GetValues<UnitPlace>()));
        var file = Spreadsheets.Save(random, LinkSheets.Write(random, network, speeds, tally), isWorkbook);
        var flags = speeds.CreateOptions(ColumnRole.Capacity);
        if (speeds.UnsettledNumbers is [var first, ..])
        {
            RoundTrips.AssertRefused(file, new ImportOptions { LinkTable = flags }, $"\"{first}", "--decimal-mark");
            flags = flags with { DecimalMark = speeds.DecimalMark };
            tally.Count("refused");
        }

        var report = RoundTrips.AssertLinks(file, network.Directions, tally, flags);

        var hasDeadLinks = network.Links.Exists(link => !link.IsLive);
        Assert.Equal(hasDeadLinks, report.Contains("not live"));
        Assert.Contains("capacity from", report);
        tally.Count("a link that is not live", hasDeadLinks);
        tally.Count("settled by another value", speeds.IsSettledByOtherValue);
        tally.Count($"unit in {speeds.Place}");
    }).AssertAllReached(atLeast: 2, "refused", "a total", "a comment or a remark");

    [Fact]
    public void Named_lines_bundles_and_sums_are_read_back() => Tally.OfSeeds(100, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random);
        List<object?[]> rows = [["A End", "Z End", random.Pick("Speed", "Capacity", "Bandwidth (Mbps)")]];
        List<DrawnLink> links = [];
        foreach (var link in network.Links)
        {
            var terms = Enumerable.Range(0, random.Pick(1, 1, 2, 3)).Select(_ => DrawBundle(random)).ToList();
            rows.Add([link.From, link.To, string.Join(random.Pick("+", " + "), terms.Select(term => term.Text))]);
            links.Add(link with { BitsPerSecond = terms.Sum(term => term.BitsPerSecond) });
        }

        var file = Spreadsheets.Save(random, rows, isWorkbook: random.OneIn(5));
        RoundTrips.AssertLinks(file, (network with { Links = links }).Directions, tally);
    }).AssertAllReached(atLeast: 2);

    [Fact]
    public void Other_spellings_of_a_name_are_one_node_with_its_first_spelling() => Tally.OfSeeds(60, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random);
        Dictionary<string, string> firstSpellings = [];
        List<object?[]> rows = [["source", "target", "capacity (bit/s)"]];
        rows.AddRange(network.Links.Select(link => new object?[] { Spell(link.From), Spell(link.To), $"{link.BitsPerSecond}" }));

        var expected = network.Directions.Select(link => link with { From = firstSpellings[link.From], To = firstSpellings[link.To] });
        RoundTrips.AssertLinks(Spreadsheets.Save(random, rows, isWorkbook: random.OneIn(5)), expected, tally);

        string Spell(string name)
        {
            var spelling = Spellings.Draw(random, name);
            firstSpellings.TryAdd(name, spelling);
            tally.Count("a second spelling", firstSpellings[name] != spelling);
            return spelling;
        }
    }).AssertAllReached(atLeast: 2);

    [Fact]
    public void Bytes_are_refused_until_the_flag_confirms_them() => Tally.OfSeeds(30, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random);
        var unit = random.Pick("B/s", "bytes/s", "Bytes per second");
        var isInCell = random.OneIn(2);
        var suffix = isInCell ? $" {unit}" : "";
        List<object?[]> rows = [["source", "target", isInCell ? "capacity" : $"capacity ({unit})"]];
        rows.AddRange(network.Links.Select(link => new object?[] { link.From, link.To, $"{link.BitsPerSecond / 8}{suffix}" }));
        var file = Spreadsheets.Save(random, rows, isWorkbook: false);

        RoundTrips.AssertRefused(file, new ImportOptions(), "is bytes", "--capacity-unit");

        var flags = new TableOptions { Units = new Dictionary<ColumnRole, string> { [ColumnRole.Capacity] = "B/s" } };
        RoundTrips.AssertLinks(file, network.Directions, tally, flags);
    }).AssertAllReached(atLeast: 2);

    [Fact]
    public void Of_two_columns_of_speeds_one_must_be_named_unless_they_agree() => Tally.OfSeeds(30, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random);
        var headings = random.Shuffled(["Port speed", "Commit rate", "Bandwidth"]);
        var factor = random.Pick(1, 10);
        List<object?[]> rows = [["source", "target", headings[0], headings[1]]];
        rows.AddRange(network.Links.Select(
            link => new object?[] { link.From, link.To, $"{factor * link.BitsPerSecond} bps", $"{link.BitsPerSecond / 1000} kbps" }));
        var file = Spreadsheets.Save(random, rows, isWorkbook: false);
        var flags = TableOptions.None;
        if (factor > 1)
        {
            RoundTrips.AssertRefused(file, new ImportOptions(), headings[0], headings[1], "--capacity-column");
            flags = new TableOptions { Columns = new Dictionary<ColumnRole, string> { [ColumnRole.Capacity] = headings[1] } };
        }

        RoundTrips.AssertLinks(file, network.Directions, tally, flags);
        tally.Count(factor > 1 ? "refused" : "agreed");
    }).AssertAllReached(atLeast: 2, "refused", "agreed");

    [Fact]
    public void Of_two_sheets_of_links_one_must_be_named() => Tally.OfSeeds(10, (random, tally) =>
    {
        DrawnNetwork[] networks = [DrawnNetwork.Draw(random), DrawnNetwork.Draw(random)];
        string[] names = ["East", "West"];
        var sheets = names.Zip(networks, (name, network) => new Workbooks.Sheet(name, ListRows(network)));
        var file = new SourceFile("two.xlsx", Workbooks.Write([.. sheets]));
        var chosen = random.Next(2);

        RoundTrips.AssertRefused(file, new ImportOptions(), "East", "West", "--sheet");
        RoundTrips.AssertLinks(file, networks[chosen].Directions, tally, new TableOptions { Sheet = names[chosen] });

        static IEnumerable<object?[]> ListRows(DrawnNetwork network) =>
            network.Links.Select(link => new object?[] { link.From, link.To, link.BitsPerSecond }).Prepend(["from", "to", "speed (bps)"]);
    }).AssertAllReached(atLeast: 2);

    private static (string Text, decimal BitsPerSecond) DrawBundle(Random random)
    {
        var (name, bitsPerSecond) = random.Pick(Lines);
        if (random.OneIn(2))
        {
            return (name, bitsPerSecond);
        }

        var count = random.Next(2, 17);
        var text = random.Pick($"{count}x{name}", $"{count} x {name}", $"{count}\u00d7{name}", $"{count}*{name}", $"{name} x {count}");
        return (text, count * bitsPerSecond);
    }
}
