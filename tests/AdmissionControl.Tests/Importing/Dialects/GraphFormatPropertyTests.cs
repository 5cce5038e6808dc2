using System.Text;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes random networks in the formats of graph tools, inventories and controllers, and reads them back.</summary>
public sealed class GraphFormatPropertyTests
{
    private const int Seeds = 40;

    private static readonly Dictionary<string, Func<Random, DrawnNetwork, string>> Writers = new()
    {
        ["GML"] = GraphWriters.WriteGml,
        ["GraphML"] = GraphWriters.WriteGraphMl,
        ["yEd"] = GraphWriters.WriteYEd,
        ["node-link JSON"] = GraphWriters.WriteNodeLink,
        ["NetBox circuits"] = NetBoxWriters.WriteCircuitJson,
        ["SNDlib native"] = SndlibWriters.WriteNative,
        ["SNDlib XML"] = SndlibWriters.WriteXml,
    };

    public static TheoryData<string> Formats => [.. Writers.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_network_is_read_back(string format) => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random, hasDeadLinks: true, format == "SNDlib native" ? SndlibWriters.AllowsName : null);
        RoundTrips.AssertLinks(Save(random, Writers[format](random, network)), network.Directions, tally);
    }).AssertAllReached(atLeast: 2);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_RFC_8345_topology_keeps_the_bandwidth_of_each_direction(bool isXml) => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random, hasDeadLinks: true);
        var backward = network.Links.Select(link => link.Reverse() with { BitsPerSecond = link.BitsPerSecond * random.Next(1, 3) });
        var links = random.Shuffled([.. network.Links, .. backward]);
        var text = isXml ? YangWriter.WriteXml(random, network.Nodes, links) : YangWriter.WriteJson(random, network.Nodes, links);
        RoundTrips.AssertLinks(Save(random, text), links.Where(link => link.IsLive), tally);
    }).AssertAllReached(atLeast: 2);

    [Fact]
    public void An_SDX_topology_is_read_back() => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random, hasDeadLinks: true);
        var flags = new TableOptions { Units = new Dictionary<ColumnRole, string> { [ColumnRole.Capacity] = "Gbit/s" } };
        RoundTrips.AssertLinks(Save(random, SdxWriter.Write(random, network)), network.Directions, tally, flags);
    }).AssertAllReached(atLeast: 2);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_NetBox_table_is_read_back(bool hasCables) => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random, hasDeadLinks: true);
        var rows = hasCables ? NetBoxWriters.WriteCableRows(random, network) : NetBoxWriters.WriteCircuitRows(random, network);
        RoundTrips.AssertLinks(Spreadsheets.SaveCsv(random, rows, ','), network.Directions, tally);
    }).AssertAllReached(atLeast: 2);

    [Fact]
    public void NetBox_cables_have_no_speed_until_one_is_given() => Tally.OfSeeds(Seeds, (random, tally) =>
    {
        var network = DrawnNetwork.Draw(random, hasDeadLinks: true);
        var file = Save(random, NetBoxWriters.WriteCableJson(random, network));

        RoundTrips.AssertRefused(file, new ImportOptions(), "--capacity");

        var expected = network.Directions.Select(link => $"{link.From}>{link.To} 700").Order(StringComparer.Ordinal);
        foreach (var result in RoundTrips.ImportBothWays(file, new ImportOptions { Capacity = new Speed(700, HasUnit: true) }))
        {
            Assert.Equal(expected, result.Valid().Model.Pools.Select(pool => $"{pool.Name} {pool.Capacity}").Order(StringComparer.Ordinal));
        }

        tally.Count("a cable that is not live", network.Links.Exists(link => !link.IsLive));
    }).AssertAllReached(atLeast: 2);

    private static SourceFile Save(Random random, string text) => Spreadsheets.MaybePack(random, "network", Encoding.UTF8.GetBytes(text));
}
