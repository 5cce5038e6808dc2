using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests the classes, demands and load of <c>import --graph</c>, and its flags.</summary>
public sealed class GraphDemandTests
{
    private static readonly ServiceClass Narrow = new("narrow", Bandwidth: 10, HoldingSeconds: 30, Price: 12, Share: 1);
    private static readonly ServiceClass Wide = new("wide", Bandwidth: 1000, HoldingSeconds: 60, Price: 600, Share: 3);

    [Fact]
    public void A_class_keeps_its_size_share_and_price()
    {
        var imported = Imports.RunGraph(Imports.Triangle("txt"), new ImportOptions { Classes = [Narrow, Wide] }).Valid();
        var classes = imported.Model.Routing.Classes;
        Assert.Equal(["narrow", "wide"], classes.Select(routeClass => routeClass.Name));
        Assert.Equal(3, classes[1].Share);
        Assert.Equal(1000, Assert.Single(classes[1].Sizes).Units);
        Assert.Equal(600, classes[1].RewardOf(bandwidth: 1000), tolerance: 1e-9);
    }

    [Fact]
    public void The_files_demands_are_kept_and_its_paths_are_not()
    {
        var imported = Imports.RunGraph(Imports.Triangle("txt")).Valid();
        Assert.Equal("Bonn>Köln 4000, Köln>Ulm 3000", ListDemands(imported));
        Assert.Empty(imported.Model.RequestTypes);

        // The two links into Ulm carry 3,500.
        Assert.Contains("Load: 0.857 times what the network can carry; --load changes it", imported.Report);
        Assert.Contains("Ignored the file's own paths and hop limits; in a graph, each request states its own limits", imported.Report);
    }

    [Fact]
    public void Traffic_that_no_path_could_carry_is_moved_or_dropped()
    {
        var demands = Plans.Text("source,target,demand\na,b,40\na,c,40\na,y,40\na,alone,40\nalone,a,40");
        var options = new ImportOptions { Classes = [Narrow, Wide], Demands = demands };
        var imported = Imports.RunGraph("source,target,capacity\na,b,1000\nb,c,600\nb,c,600\ny,z,1000\nalone,alone,5", options).Valid();
        Assert.Equal("a>b 40, a>c/narrow 40", ListDemands(imported));
        Assert.Contains("Dropped demands with no path (3): a>alone, a>y, alone>a", imported.Report);
    }

    [Theory]
    [InlineData(false, "a>b 12, b>a 12")]
    [InlineData(true, "a>b 6, b>a 6")]
    public void A_file_with_no_demands_gets_a_gravity_model_at_the_usual_load(bool isShared, string demands)
    {
        var imported = Imports.RunGraph("source,target,capacity\na,b,3\na,b,7", Imports.Plain with { Shared = isShared }).Valid();
        Assert.Equal(demands, ListDemands(imported));
        Assert.Contains(imported.Report, line => line.Contains("--no-demands leaves them out"));
    }

    [Fact]
    public void The_load_is_that_of_a_linear_program_over_every_path()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var network = new RandomNetwork(seed, hasHopLimits: false).ToSndlib();
            var options = new ImportOptions { Classes = [Narrow, Wide], Load = 1, Shared = seed % 3 == 0 };

            // No two of the eight nodes have this many paths.
            var typed = Imports.Run(network, options with { Paths = 2000 }).Value?.Model;
            var graph = Imports.RunGraph(network, options).Value?.Model;

            var expected = typed?.RequestTypes.Sum(type => type.ArrivalRate * type.HoldingSeconds * type.Patterns[0].Uses[0].Units) ?? 0;
            var actual = graph?.Routing.Demands.Sum(demand => demand.Traffic) ?? 0;
            Assert.Equal(expected, actual, tolerance: 1e-4 * expected);
        }
    }

    [Fact]
    public void The_load_of_a_fabric_with_many_equal_paths_is_found()
    {
        // Each of 24 leaves has 8 uplinks of 100, and sends the same to each of the 23 others.
        var leaves = Enumerable.Range(0, 24).ToList();
        var links = leaves.SelectMany(leaf => Enumerable.Range(0, 8).Select(spine => $"leaf{leaf},spine{spine},100\n"));
        var demands = leaves.SelectMany(from => leaves.Except([from]).Select(to => $"leaf{from},leaf{to},1\n"));
        var options = Imports.Plain with { Demands = Plans.Text($"from,to,demand\n{string.Concat(demands)}"), Load = 1 };

        var model = Imports.RunGraph($"from,to,capacity\n{string.Concat(links)}", options).Valid().Model;

        Assert.Equal(800.0 / 23, model.Routing.Demands[0].Traffic, tolerance: 0.02);
    }

    [Fact]
    public void Classes_beyond_a_graphs_limits_are_refused()
    {
        var many = Enumerable.Range(0, 65).Select(number => Narrow with { Name = $"{number}" });
        var tooMany = Imports.RunGraph(Imports.Triangle("csv"), new ImportOptions { Classes = [.. many] });
        Assert.Contains("65 classes pass the limit of 64", tooMany.Refusal());

        var tooWide = Imports.RunGraph(Imports.Triangle("csv"), new ImportOptions { Classes = [Wide with { Bandwidth = 20_000 }] });
        Assert.Contains("no demand above zero has a path that is wide enough", tooWide.Refusal());
    }

    [Fact]
    public async Task The_links_alone_are_a_whole_model()
    {
        var network = Repository.Fixture("networks/triangle.txt");
        var yaml = (await CommandRun.OfAsync("import", network, "--graph", "--no-demands")).Succeeded().Out;
        Assert.StartsWith($"# Made by: admission import {network} --graph --no-demands\n", yaml);

        var model = ModelFile.Read(Plans.Text(yaml)).Valid();
        Assert.False(model.HasForecast);
        Assert.Equal("default", Assert.Single(model.Routing.Classes).Name);
    }

    [Theory]
    [InlineData("--graph --paths 2", "--paths does not go with --graph")]
    [InlineData("--graph --by metric", "--by does not go with --graph")]
    [InlineData("--no-demands", "--no-demands needs --graph")]
    [InlineData("--graph --no-demands --load 1", "--load does not go with --no-demands")]
    [InlineData("--graph --no-demands --pairs 1", "--pairs does not go with --no-demands")]
    [InlineData("--graph --no-demands --demands x.csv", "--demands does not go with --no-demands")]
    public async Task A_flag_that_would_have_no_effect_is_refused(string flags, string message)
    {
        var run = await CommandRun.OfAsync(["import", Repository.Fixture("networks/triangle.txt"), .. flags.Split(' ')]);
        run.AssertFailed(status: 2, message);
    }

    private static string ListDemands(Imported imported) => string.Join(", ", imported.Model.Routing.Demands.Select(FormatDemand));

    private static string FormatDemand(RouteDemand demand)
    {
        var suffix = demand.Class is null ? "" : $"/{demand.Class}";
        return $"{demand.From}>{demand.To}{suffix} {demand.Traffic}";
    }
}
