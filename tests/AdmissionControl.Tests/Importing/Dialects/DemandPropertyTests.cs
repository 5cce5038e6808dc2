using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes random demands as lists, series and matrices, and reads them back.</summary>
public sealed class DemandPropertyTests
{
    private const int Seeds = 100;

    [Fact]
    public void A_list_is_read_back() => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var draft = new Draft(random, Enum.GetValues<UnitPlace>());
        var layout = CreateList(random, draft, "Customer");
        foreach (var demand in draft.Demands)
        {
            layout.Add(demand.BitsPerSecond, isRead: true, Spellings.Draw(random, demand.From), Spellings.Draw(random, demand.To), "Acme");
        }

        if (random.OneIn(3))
        {
            layout.Add(draft.Demands.Sum(demand => demand.BitsPerSecond), isRead: false, "Total");
        }

        AssertReadBack(random, draft, layout.Rows, draft.Demands, rule: null, tally);
    }).AssertAllReached(atLeast: 2, "refused");

    [Fact]
    public void A_series_gives_its_mean_peak_or_sum() => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var draft = new Draft(random, Enum.GetValues<UnitPlace>());
        var layout = CreateList(random, draft, random.Pick("time", "Timestamp", "Date", "Hour", "measured at"));
        var form = random.Pick("2030-01-31T0{0}:00:00Z", "2030-01-1{0}", "0{0}:00", "1{0}.01.2030 12:00");
        List<DrawnLink> samples = [];
        foreach (var time in Enumerable.Range(0, random.Next(2, 5)))
        {
            foreach (var demand in draft.Demands)
            {
                samples.Add(demand with { BitsPerSecond = demand.BitsPerSecond * random.Next(1, 4) });
                layout.Add(samples[^1].BitsPerSecond, isRead: true, demand.From, demand.To, string.Format(provider: null, form, time));
            }
        }

        var rule = random.Pick<SeriesRule?>(null, SeriesRule.Mean, SeriesRule.Peak, SeriesRule.Sum);
        var expected = samples.GroupBy(sample => sample with { BitsPerSecond = 0 }, sample => sample.BitsPerSecond)
            .Select(pair => pair.Key with { BitsPerSecond = Combine(pair, rule) });
        AssertReadBack(random, draft, layout.Rows, [.. expected], rule, tally);
    }).AssertAllReached(atLeast: 2, "refused");

    [Fact]
    public void A_matrix_is_read_back() => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var draft = new Draft(random, [UnitPlace.Cell, UnitPlace.Heading, UnitPlace.Title, UnitPlace.Flag]);
        var targets = random.Shuffled(draft.Network.Nodes);
        var nothing = random.Pick("", "-", "x", "n/a", "0", "\u2013");
        string[] totalHeading = random.OneIn(3) ? ["Total"] : [];
        List<object?[]> rows = [[draft.Speeds.WriteTitle()], [draft.Speeds.WriteHeading("Traffic"), .. targets, .. totalHeading]];
        foreach (var source in draft.Network.Nodes)
        {
            var demands = draft.Demands.Where(demand => demand.From == source).ToDictionary(demand => demand.To);
            var cells = targets.Select(target => demands.TryGetValue(target, out var demand) ? Write(demand) : nothing);
            rows.Add([Spellings.Draw(random, source), .. cells, .. totalHeading.Select(_ => "12.5")]);
        }

        rows.AddRange(totalHeading.Select(label => (object?[])[label, .. targets.Select(_ => "7,5")]));
        AssertReadBack(random, draft, rows, draft.Demands, rule: null, tally);

        object Write(DrawnLink demand) => draft.Speeds.Write(demand.BitsPerSecond).Speed;
    }).AssertAllReached(atLeast: 2, "refused");

    private static decimal Combine(IEnumerable<decimal> samples, SeriesRule? rule) => rule switch
    {
        SeriesRule.Peak => samples.Max(),
        SeriesRule.Sum => samples.Sum(),
        _ => samples.Average(),
    };

    private static SheetLayout CreateList(Random random, Draft draft, string lastHeading)
    {
        var (source, target) = random.Pick(("source", "target"), ("From", "To"), ("Origin", "Destination"), ("Ingress", "Egress"));
        var heading = random.Pick("demand", "Traffic", "Peak traffic", "Bandwidth", "Load", "Value");
        return new SheetLayout(random, draft.Speeds, heading, source, target, lastHeading);
    }

    private static void AssertReadBack(
        Random random, Draft draft, List<object?[]> rows, List<DrawnLink> demands, SeriesRule? rule, Tally tally)
    {
        var links = draft.Network.Links.Select(link => new object?[] { link.From, link.To, "100G" });
        var network = Spreadsheets.SaveCsv(random, [["source", "target", "capacity"], .. links], ',');
        var file = Spreadsheets.Save(random, rows, draft.IsWorkbook);
        var flags = draft.Speeds.CreateOptions(ColumnRole.Demand) with { Series = rule };
        var options = Imports.Plain with { Demands = file, DemandTable = flags };
        if (draft.Speeds.UnsettledNumbers is [var first, ..])
        {
            RoundTrips.AssertRefused(network, options, $"\"{first}", "--decimal-mark");
            options = options with { DemandTable = flags with { DecimalMark = draft.Speeds.DecimalMark } };
            tally.Count("refused");
        }

        RoundTrips.ShowingOnFailure(file, () =>
        {
            var types = Imports.Run(network, options).Valid().Model.RequestTypes;
            AssertMegabits(demands, types.ToDictionary(type => type.Name[..^"/all".Length], type => type.ArrivalRate));
            var routed = Imports.RunGraph(network, options).Valid().Model.Routing.Demands;
            AssertMegabits(demands, routed.ToDictionary(demand => $"{demand.From}>{demand.To}", demand => demand.Traffic));
        });
        tally.Count("read with no flag", draft.Speeds.UnsettledNumbers.Count == 0);
        tally.Count($"unit in {draft.Speeds.Place}");
    }

    private static void AssertMegabits(List<DrawnLink> expected, Dictionary<string, double> found)
    {
        Assert.Equal(expected.Select(demand => $"{demand.From}>{demand.To}").Order(), found.Keys.Order());
        foreach (var demand in expected)
        {
            // A model keeps six digits of its traffic.
            var megabits = (double)demand.BitsPerSecond / 1e6;
            Assert.Equal(megabits, found[$"{demand.From}>{demand.To}"], tolerance: megabits * 1e-5);
        }
    }

    /// <summary>A network, demands between its nodes, and the dialect to write them in.</summary>
    private sealed class Draft
    {
        public Draft(Random random, UnitPlace[] places)
        {
            Network = DrawnNetwork.Draw(random);
            IsWorkbook = random.OneIn(4);
            Speeds = new SpeedColumn(random, IsWorkbook, random.Pick(places));
            var exponent = random.Next(4, 8);
            var pairs = Network.Nodes.SelectMany(
                from => Network.Nodes.Where(to => to != from),
                (from, to) => new DrawnLink(from, to, DrawnNetwork.DrawSpeed(random, exponent)));
            Demands = [.. random.Shuffled(pairs).Take(random.Next(2, 7))];
        }

        public DrawnNetwork Network { get; }

        public bool IsWorkbook { get; }

        public SpeedColumn Speeds { get; }

        public List<DrawnLink> Demands { get; }
    }
}
