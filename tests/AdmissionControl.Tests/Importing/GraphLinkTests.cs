using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests the nodes, pools and links that <c>import --graph</c> makes.</summary>
public sealed class GraphLinkTests
{
    private const string TwoNodes = "node [ id 1 label \"a\" ] node [ id 2 label \"b\" ]";

    private static readonly ImportOptions LinksAlone = new() { NoDemands = true };

    [Fact]
    public void Each_direction_of_each_parallel_link_is_a_pool()
    {
        var result = Imports.RunGraph("source,target,capacity\nb,a,10G\nb,c,1G\nb,a,2.5G", LinksAlone);
        Assert.Empty(result.Faults);
        Assert.Equal(
            "a>b/1 10000 a-b/1, b>a/1 10000 a-b/1, a>b/2 2500 a-b/2, b>a/2 2500 a-b/2, b>c 1000 b-c, c>b 1000 b-c",
            ListPools(result));
        Assert.Equal("Mbit/s", ReadBack(result).Routing.Unit);
    }

    [Fact]
    public void Plain_numbers_have_no_unit() => Assert.Null(ReadBack(Imports.RunGraph("source,target,capacity\na,b,10")).Routing.Unit);

    [Theory]
    [InlineData("a b 5", "a>b 5 a-b")]
    [InlineData("a b 5, b a 7", "a>b 5 a-b, b>a 7 a-b")]
    [InlineData("a b 5, b a 0", "a>b 5 a-b")]
    [InlineData("a b 5, a b 7, b a 7, b a 5", "a>b/1 5 a-b/1, b>a/1 5 a-b/1, a>b/2 7 a-b/2, b>a/2 7 a-b/2")]
    [InlineData("a b 5, a b 7, b a 7", "a>b/1 5 a-b/1, a>b/2 7 a-b/2, b>a/2 7 a-b/2")]
    [InlineData("a b 5, a b 7, b a 9", "a>b/1 5 a-b/1, a>b/2 7 a-b/2, b>a/3 9 a-b/3")]
    public void Opposite_arcs_share_a_link_where_it_is_clear_which_belong_together(string arcs, string pools) =>
        Assert.Equal(pools, ListPools(Imports.RunGraph(WriteGml(arcs, isDirected: true), LinksAlone)));

    [Theory]
    [InlineData("a b 5, b a 7", "a>b 5 a-b, b>a 7 a-b")]
    [InlineData("a b 5, a b 7, b a 9", "a>b/1 5 a-b/1, b>a/1 9 a-b/1, a>b/2 7 a-b/2, b>a/2 7 a-b/2")]
    public void A_link_that_is_listed_both_ways_is_not_counted_twice(string links, string pools) =>
        Assert.Equal(pools, ListPools(Imports.RunGraph(WriteGml(links, isDirected: false), LinksAlone)));

    [Fact]
    public void Shared_capacity_is_one_two_way_pool_for_each_link()
    {
        var result = Imports.RunGraph(WriteGml("a b 5, b a 5, b a 7", isDirected: true), LinksAlone with { Shared = true });
        Assert.Equal("a-b/1 5 a-b/1, b>a/2 7 a-b/2", ListPools(result));
        Assert.Equal([true, false], ReadBack(result).Pools.Select(pool => pool.Ends!.TwoWay));
    }

    [Fact]
    public void Names_stay_exact_text_and_those_that_would_collide_stay_apart()
    {
        const string Csv =
            "from,to,capacity\na-b,c,5\na,b-c,5\na>b,c,5\na,b>c,5\n007,no,5\n1e3,null,5\n\"x: #y\",~,5\nx,y,5\nx,y,5\nx,y/1,5";
        var result = Imports.RunGraph(Csv);
        var model = ReadBack(result);
        Assert.Equal(
            ["007", "1e3", "a", "a-b", "a>b", "b-c", "b>c", "c", "no", "null", "x", "x: #y", "y", "y/1", "~"],
            model.Graph.Nodes.Order(StringComparer.Ordinal));
        Assert.Equal(10, model.Graph.Links.Length);
        Assert.Equal(20, model.Pools.Length);
    }

    [Theory]
    [InlineData("latency", "4", 4_000_000)]
    [InlineData("latency", "0", 0)]
    [InlineData("Delay", "\"2,5 ms\"", 2_500_000)]
    [InlineData("delay", "0.004s", 4_000_000)]
    [InlineData("latency_us", "250", 250_000)]
    [InlineData("Link delay (µs)", "250", 250_000)]
    [InlineData("latency (ms)", "250us", 250_000)]
    [InlineData("km", "300", 1_500_000)]
    [InlineData("km,latency", "300,4", 4_000_000)]
    [InlineData("km,latency", "300,", 1_500_000)]
    [InlineData("delay variation", "4", 0)]
    public void Latency_is_read_or_else_follows_from_the_length(string headings, string cells, long nanoseconds)
    {
        var model = ReadBack(Imports.RunGraph($"source,target,capacity,{headings}\na,b,10,{cells}"));
        Assert.Equal([nanoseconds, nanoseconds], model.Pools.Select(pool => pool.Ends!.LatencyNs));
    }

    [Fact]
    public void The_report_says_where_each_latency_came_from()
    {
        var imported = Imports.RunGraph(
            """
            graph [
              node [ id 1 label "a" Latitude 0 Longitude 0 ] node [ id 2 label "b" Latitude 0 Longitude 90 ]
              node [ id 3 label "c" Latitude 91 Longitude 0 ] node [ id 4 label "d" ]
              edge [ source 1 target 2 bw 5 ] edge [ source 1 target 3 bw 5 ]
              edge [ source 2 target 3 bw 5 delay 3 ] edge [ source 3 target 4 bw 5 length 20 ]
            ]
            """,
            LinksAlone).Valid();

        // A quarter of the equator is 10,007.5 km.
        Assert.Equal(50_038_000, imported.Model.Pools.Single(pool => pool.Name == "a>b").Ends!.LatencyNs);
        Assert.Equal(
            [
                "Read latencies from the file (1): b-c",
                "Assumed milliseconds for latencies with no unit (1): b-c",
                "Estimated latencies from lengths, in km unless stated, at 200 km/ms (1): c-d",
                "Estimated latencies from great-circle distances, at 200 km/ms (1): a-b",
                "Found no latency for links, which a limit on latency counts as 0 (1): a-c",
                "Ignored coordinates that are not a longitude and a latitude (1): c",
            ],
            imported.Report.SkipWhile(line => !line.StartsWith("Paths:", StringComparison.Ordinal)).Skip(1));
    }

    [Theory]
    [InlineData("txt")]
    [InlineData("xml")]
    [InlineData("gml")]
    [InlineData("json")]
    public void Nodes_keep_their_longitude_and_latitude(string extension)
    {
        var node = ReadBack(Imports.RunGraph(Imports.Triangle(extension))).Routing.Nodes.Single(node => node.Name == "Köln");
        Assert.Equal(50.94, node.Latitude);
        Assert.Equal(6.96, node.Longitude);
    }

    [Theory]
    [InlineData("graph [ node [ id 1 graphics [ x 10 y 20 ] ] node [ id 2 graphics [ x 30 y 40 ] ] edge [ source 1 target 2 bw 5 ] ]")]
    [InlineData("""{"nodes": [{"pos": [0.1, -0.5]}, {"pos": [0.7, 0.2]}], "links": [{"source": 0, "target": 1, "bw": 5}]}""")]
    [InlineData("NODES (\n a ( 10 20 )\n b ( 30 40 )\n c ( 243 574 )\n)\nLINKS (\n l ( a b ) 5 0 0 0 ( )\n)")]
    [InlineData(
        """
        <network><networkStructure><nodes coordinatesType="pixel">
        <node id="a"><coordinates><x>10</x><y>20</y></coordinates></node><node id="b"><coordinates><x>30</x><y>40</y></coordinates></node>
        </nodes><links><link id="l"><source>a</source><target>b</target>
        <preInstalledModule><capacity>5</capacity></preInstalledModule></link></links></networkStructure></network>
        """)]
    public void Positions_in_a_drawing_give_neither_coordinates_nor_latency(string text)
    {
        var model = ReadBack(Imports.RunGraph(text));
        Assert.Empty(model.Routing.Nodes);
        Assert.All(model.Pools, pool => Assert.Equal(0, pool.Ends!.LatencyNs));
    }

    [Theory]
    [InlineData("low", "file:2: latency: expected a latency such as 4, 4 ms or 250 us, but found \"low\"")]
    [InlineData("-1", "file:2: latency: expected a latency such as 4, 4 ms or 250 us, but found \"-1\"")]
    [InlineData("4 m", "file:2: latency: expected a latency such as 4, 4 ms or 250 us, but found \"4 m\"")]
    [InlineData("2000 s", "file:2: this link's latency would be 2000 s, and the limit is 1000 s; check its unit")]
    public void A_bad_latency_stops_only_an_import_that_uses_it(string cell, string message)
    {
        var csv = $"source,target,capacity,latency\na,b,10,{cell}";
        Assert.Equal(message, Imports.RunGraph(csv).Refusal());
        Assert.Empty(Imports.Run(csv).Faults);
    }

    [Fact]
    public void Too_many_pools_are_refused()
    {
        var links = string.Concat(Enumerable.Repeat("a,b,5\n", (RoutingLimits.MaxPoolsWithEnds / 2) + 1));
        Assert.Contains("50,002 pools pass the limit of 50,000", Imports.RunGraph($"from,to,capacity\n{links}").Refusal());
    }

    /// <summary>Writes the imported model and reads it again, which must give no fault.</summary>
    private static Model ReadBack(ReadResult<Imported> result)
    {
        var read = ModelFile.Read(Plans.Text(result.Valid().Model.Yaml()));
        Assert.Empty(read.Faults);
        return read.Valid();
    }

    private static string ListPools(ReadResult<Imported> result) =>
        string.Join(", ", ReadBack(result).Pools.Select(pool => $"{pool.Name} {pool.Capacity} {pool.Ends!.Link}"));

    /// <param name="edges">A list such as "a b 5, b a 7", of sources, targets and capacities.</param>
    private static string WriteGml(string edges, bool isDirected)
    {
        var words = edges.Split(", ").Select(edge => edge.Split(' '));
        var records = words.Select(edge => $"edge [ source \"{edge[0]}\" target \"{edge[1]}\" capacity {edge[2]} ]");
        return $"graph [ directed {(isDirected ? 1 : 0)} {TwoNodes} {string.Join(' ', records)} ]";
    }
}
