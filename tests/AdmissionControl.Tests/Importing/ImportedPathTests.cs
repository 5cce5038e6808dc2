using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests which paths become the patterns of a request type.</summary>
public sealed class ImportedPathTests
{
    // The four shortest paths from a to z all start with a-b. The only other way is a, p, q, r, s, z.
    private const string Funnel =
        """
        source,target,capacity
        a,b,100
        b,c,100
        b,d,100
        b,e,100
        b,f,100
        c,z,100
        d,z,100
        e,z,100
        f,z,100
        a,p,10000
        p,q,10000
        q,r,10000
        r,s,10000
        s,z,10000
        """;

    private static readonly ImportOptions FromAToZ = Imports.Plain with { Demands = Plans.Text("source,target,demand\na,z,2000") };

    private static readonly ServiceClass Narrow = new("narrow", Bandwidth: 10, HoldingSeconds: 1, Price: 1, Share: 1);
    private static readonly ServiceClass Wide = new("wide", Bandwidth: 1000, HoldingSeconds: 1, Price: 1, Share: 1);

    [Fact]
    public void A_link_that_all_the_shortest_paths_share_gets_a_detour()
    {
        var imported = Imports.Run(Funnel, FromAToZ).Valid();
        Assert.Equal(["a>b>c>z", "a>b>d>z", "a>b>e>z", "a>b>f>z", "a>p>q>r>s>z"], imported.PathsOf("a>z/all").Order());
        Assert.Contains("Added detours around links that all the shortest paths share (1): a>z", imported.Report);
    }

    [Fact]
    public void One_path_means_fixed_routing_and_the_report_says_what_that_risks()
    {
        var imported = Imports.Run(Funnel, FromAToZ with { Paths = 1 }).Valid();
        Assert.StartsWith("a>b>", Assert.Single(imported.PathsOf("a>z/all")));
        Assert.Contains(imported.Report, line => line.Contains("one failed link cuts off") && line.Contains("(1): a>z"));
    }

    [Fact]
    public void A_class_gets_a_longer_path_if_the_short_ones_are_too_narrow()
    {
        var imported = Imports.Run(Funnel, FromAToZ with { Classes = [Wide, Narrow], Paths = 1 }).Valid();
        Assert.Equal("a>z/wide 1, a>z/narrow 100", imported.Rates());
        Assert.Equal(["a>p>q>r>s>z"], imported.PathsOf("a>z/wide"));
        Assert.StartsWith("a>b>", Assert.Single(imported.PathsOf("a>z/narrow")));
    }

    [Fact]
    public void The_load_is_measured_on_the_paths_of_each_class()
    {
        // The narrow class has half of the traffic, and its one path carries 100.
        var imported = Imports.Run(Funnel, FromAToZ with { Classes = [Wide, Narrow], Paths = 1, Load = 1 }).Valid();
        Assert.Equal("a>z/wide 0.1, a>z/narrow 10", imported.Rates());
    }

    [Fact]
    public void Summing_parallel_links_gives_a_warning()
    {
        var result = Imports.Run("source,target,capacity\nb,c,10G\na,b,10G\na,b,10G");
        var warning = Assert.Single(result.Faults);
        Assert.True(warning.IsWarning);
        Assert.Equal(4, warning.Line);
        Assert.Contains("parallel links are summed into one pool (a-b)", warning.Message);
        Assert.Contains("--graph", warning.Message);
    }

    [Fact]
    public void Each_class_has_its_shortest_wide_paths_and_a_way_round_every_link_that_has_one()
    {
        var detourCount = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var network = new RandomNetwork(seed, hasHopLimits: true);
            var pathCount = 2 + (seed % 2);
            var options = new ImportOptions { Classes = [Wide, Narrow], Paths = pathCount, By = PathLength.Metric };
            var model = Imports.Run(network.ToSndlib(), options).Value?.Model;
            foreach (var demand in network.Demands)
            {
                foreach (var serviceClass in options.Classes)
                {
                    var type = model?.RequestTypes.SingleOrDefault(type => type.Name == $"{demand.From}>{demand.To}/{serviceClass.Name}");
                    List<string> chosen = [.. type?.Patterns.Select(pattern => pattern.Name.Replace(">", "")) ?? []];
                    var all = network.FindAllPaths(demand, serviceClass.Bandwidth);

                    Assert.Equal(chosen, chosen.Intersect(all));
                    Assert.Equal(all.Select(network.Length).Order().Take(pathCount), chosen.Take(pathCount).Select(network.Length));
                    Assert.Equal(FindSharedLinks(all), FindSharedLinks(chosen));
                    AssertFewDetours(chosen, all, pathCount);
                    detourCount += chosen.Skip(pathCount).Count();
                }
            }
        }

        Assert.True(detourCount > 100, $"only {detourCount} detours were tested");
    }

    /// <summary>Asserts that each detour avoids as many of the links that are still shared as any path could, and at least one.</summary>
    private static void AssertFewDetours(List<string> chosen, List<string> all, int pathCount)
    {
        for (var position = pathCount; position < chosen.Count; position++)
        {
            var earlier = chosen[..position];
            var sharedAfter = FindSharedLinks([.. earlier, chosen[position]]).Count;
            Assert.True(sharedAfter < FindSharedLinks(earlier).Count);
            Assert.Equal(all.Min(path => FindSharedLinks([.. earlier, path]).Count), sharedAfter);
        }
    }

    /// <summary>Returns the links that every one of the paths uses, in order of name.</summary>
    private static List<string> FindSharedLinks(List<string> paths)
    {
        var linkCounts = paths.SelectMany(RandomNetwork.LinksOf).CountBy(link => link);
        return [.. linkCounts.Where(link => link.Value == paths.Count).Select(link => link.Key).Order(StringComparer.Ordinal)];
    }
}
