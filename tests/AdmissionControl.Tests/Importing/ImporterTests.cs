using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Importing;

public sealed class ImporterTests
{
    [Fact]
    public void An_untidy_network_is_tidied_and_each_change_reported()
    {
        var imported = Imports.Run(
            """
            graph [
              node [ id 1 label "a [x]" ] node [ id 2 label "b" ] node [ id 3 label "b" ] node [ id 4 label "alone" ]
              node [ id 5 label "y" ] node [ id 6 label "z" ]
              edge [ source 1 target 2 LinkLabel "OC-3" ] edge [ source 1 target 2 LinkLabel "OC-3" ] edge [ source 1 target 1 ]
              edge [ source 2 target 3 capacity 30 ] edge [ source 3 target 2 capacity 20 ] edge [ source 5 target 6 ]
            ]
            """,
            Imports.Plain with { Capacity = Speed.Parse("1G") }).Valid();

        Assert.Equal("a [x]>b#2 311, b#2>a [x] 311, b#2>b#3 30, b#3>b#2 20, y>z 1000, z>y 1000", imported.Pools());
        Assert.Equal(3 * 2 + 2, imported.Model.RequestTypes.Length);
        Assert.Equal(
            [
                "Renamed nodes that share a label (2): b#2, b#3",
                "Dropped links from a node to itself (1): a [x]",
                "Assumed --capacity 1000 for links that have none (1): y-z",
                "Read speeds from text, in Mbit/s (2): \"OC-3\" as 155.52",
                "Assumed Mbit/s for capacities with no unit (2): b#2-b#3",
                "Merged parallel links, adding their capacities (1): a [x]-b#2",
                "Merged pairs listed both ways into the two directions of one link (1): b#2-b#3",
                "Rounded capacities down to whole Mbit/s (1): a [x]-b#2 from 311.04 to 311",
                "Dropped nodes with no link (1): alone",
                "Kept islands that no link joins to the rest (1): 2 nodes around y",
            ],
            imported.Report.SkipWhile(line => !line.StartsWith("Classes:", StringComparison.Ordinal)).Skip(1));
    }

    [Fact]
    public void Shared_capacity_is_one_pool_for_both_directions()
    {
        var imported = Imports.Run("source,target,capacity\nb,a,30\na,b,20", Imports.Plain with { Shared = true }).Valid();
        Assert.Equal("a-b 20", imported.Pools());
        Assert.Equal("a>b/all 12, b>a/all 12", imported.Rates());
    }

    [Fact]
    public void A_directed_graph_has_no_way_back()
    {
        var imported = Imports.Run("graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 bw 5 ] ]").Valid();
        Assert.Equal(("1>2 5", "1>2/all 6"), (imported.Pools(), imported.Rates()));
        Assert.Contains("Dropped demands with no path (1): 2>1", imported.Report);
    }

    [Fact]
    public void Names_that_would_collide_stay_apart()
    {
        var imported = Imports.Run("source,target,capacity\na>b,c,5\na,b>c,7").Valid();
        Assert.Equal(4, ModelFile.Read(Plans.Text(imported.Model.Yaml())).Valid().Pools.Length);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(1.02, false)]
    public void A_load_of_one_is_the_most_that_the_network_carries(double load, bool isAllCarried)
    {
        var model = Imports.Run(Imports.Triangle("gml"), new ImportOptions { Load = load }).Valid().Model;
        var offered = model.RequestTypes.Sum(type => type.ArrivalRate * type.Reward);
        Assert.Equal(isAllCarried, LinearBound.Fluid(model).Revenue > 0.9999 * offered);
    }

    [Fact]
    public void Classes_share_each_demand_by_bandwidth()
    {
        var classes = ClassesFile.Read(SourceFile.Open(Repository.Fixture("v1/classes.yaml")).Valid()).Valid();
        Assert.Equal([new("voice", 2, 180, 0.5, 1), new("vidéo", 50, 600, 20, 3)], classes);

        var demands = Plans.Text("source,target,demand\na,b,1440\nb,c,36");
        var imported = Imports.Run("source,target,capacity\na,b,100\nb,c,10", new ImportOptions { Classes = classes, Demands = demands });
        Assert.Equal("a>b/voice 1, a>b/vidéo 0.036, b>c/voice 0.1", imported.Valid().Rates());
    }

    [Fact]
    public void An_unknown_node_in_the_demands_is_named_with_its_file_and_line()
    {
        var demands = Plans.Text("from,to,value\nUlm,Bonn,1\nUlm,Bon,1", "demands.csv");
        var result = Imports.Run(Imports.Triangle("csv"), Imports.Plain with { Demands = demands });
        Assert.Equal("demands.csv:3: the network has no node \"Bon\"; did you mean \"Bonn\"?", result.Refusal());
    }

    [Fact]
    public void Too_many_patterns_are_refused_with_advice()
    {
        var ring = string.Concat(Enumerable.Range(0, 300).Select(node => $"{node},{(node + 1) % 300},1G\n"));
        Assert.Contains("--pairs 41666", Imports.Run($"from,to,speed\n{ring}", new ImportOptions { Pairs = 100_000 }).Refusal());
    }

    [Fact]
    public void Paths_are_the_shortest_of_all_loop_free_ones_within_the_hop_limit()
    {
        const int NodeCount = 7;
        const int Source = 0;
        const int Target = 1;
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            var arcLengths = CreateRandomArcs(random, NodeCount);
            var count = random.Next(1, 12);
            var maxHops = ChooseHopLimit(random);
            var graph = new WeightedGraph(NodeCount, [.. arcLengths.Select(arc => (arc.Key, arc.Value))]);

            var found = new PathFinder(graph, Target).FindPaths(Source, count, maxHops);

            var all = EnumerateAllPaths([Source], Target, arcLengths.Keys, maxHops).ToList();
            Assert.Equal(all.Select(Length).Order().Take(count), found.Select(Length));
            Assert.Equal(found.Count, found.Select(path => string.Concat(path)).Intersect(all.Select(path => string.Concat(path))).Count());

            double Length(int[] path) => path.Zip(path[1..], (from, to) => arcLengths[new SitePair(from, to)]).Sum();
        }
    }

    /// <summary>Draws up to 22 arcs. Their lengths are from 0 to 4, so that ties and arcs of no length are common.</summary>
    private static Dictionary<SitePair, double> CreateRandomArcs(Random random, int nodeCount)
    {
        Dictionary<SitePair, double> arcLengths = [];
        for (var draw = 0; draw < 22; draw++)
        {
            var ends = new SitePair(random.Next(nodeCount), random.Next(nodeCount));
            if (!ends.IsLoop && !arcLengths.ContainsKey(ends))
            {
                arcLengths[ends] = random.Next(5);
            }
        }

        return arcLengths;
    }

    private static int ChooseHopLimit(Random random)
    {
        if (random.Next(2) == 0)
        {
            return int.MaxValue;
        }

        return random.Next(1, 5);
    }

    /// <summary>Finds by brute force every loop-free path to the target that begins with the given nodes.</summary>
    private static IEnumerable<int[]> EnumerateAllPaths(int[] start, int target, IEnumerable<SitePair> arcs, int maxHops)
    {
        if (start[^1] == target)
        {
            return [start];
        }

        if (start.Length > maxHops)
        {
            return [];
        }

        var nextArcs = arcs.Where(arc => arc.From == start[^1] && !start.Contains(arc.To));
        return nextArcs.SelectMany(arc => EnumerateAllPaths([.. start, arc.To], target, arcs, maxHops));
    }
}
