using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Routes;

/// <summary>Tests each detour against the cheapest of all the paths that avoid its hop.</summary>
public sealed class DetourFinderTests
{
    [Fact]
    public void Where_all_pools_are_two_way_each_detour_is_the_cheapest_path_that_avoids_its_hop()
    {
        var detours = ListDetours(allTwoWay: true, random => 0.01 + random.NextDouble());
        Assert.All(detours, detour => Assert.True(detour.IsExact, $"{detour}"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_ties_or_one_way_pools_a_detour_is_never_too_cheap_and_nearly_always_exact(bool allTwoWay)
    {
        var detours = ListDetours(allTwoWay, random => random.Pick(0, 1, 1, 2, 5, double.PositiveInfinity));
        Assert.All(detours, detour => Assert.True(detour.Found >= detour.Cheapest, $"{detour}"));
        Assert.InRange(detours.Count(detour => detour.IsExact), 0.98 * detours.Count, detours.Count);
    }

    private static List<Detour> ListDetours(bool allTwoWay, Func<Random, double> drawPrice)
    {
        List<Detour> detours = [];
        for (var seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            var pools = RandomGraphs.Pools(random, nodeCount: 7, poolCount: random.Next(6, 14))
                .ConvertAll(pool => pool with { Ends = pool.Ends! with { TwoWay = allTwoWay || pool.Ends.TwoWay } });
            var model = new Model(pools, requestTypes: []);
            var (source, target) = RandomGraphs.TwoOf(random, model.Graph.Nodes.Length);
            detours.AddRange(ListDetours(seed, model, source, target, [.. pools.Select(_ => drawPrice(random))]));
        }

        Assert.True(detours.Count > 1000);
        return detours;
    }

    private static IEnumerable<Detour> ListDetours(int seed, Model model, int source, int target, double[] prices)
    {
        var fromSource = new ShortestPathTree(model.Graph);
        var toTarget = new ShortestPathTree(model.Graph, towardsRoot: true);
        fromSource.Grow(source, new PoolWeights(prices));
        toTarget.Grow(target, new PoolWeights(prices));
        if (!fromSource.Reaches(target))
        {
            yield break;
        }

        var path = new RoutePath(model.Graph);
        fromSource.CopyPathTo(target, path);
        var finder = new DetourFinder(model.Graph);
        finder.Find(path, fromSource, toTarget, prices);

        var allPaths = SimplePaths.Between(model, model.Graph.Nodes[source], model.Graph.Nodes[target]);
        foreach (var (position, hop) in SimplePaths.Of(model, path.Arcs).Index())
        {
            var avoiding = allPaths.Where(other => other.All(crossing => crossing.Pool != hop.Pool));
            var cheapest = avoiding.Select(other => other.Sum(crossing => prices[crossing.Pool])).Append(double.PositiveInfinity).Min();
            yield return new Detour(seed, finder.PriceAvoiding(position), cheapest);
        }
    }

    private sealed record Detour(int Seed, double Found, double Cheapest)
    {
        public bool IsExact => Found == Cheapest || Math.Abs(Found - Cheapest) < 1e-9;
    }
}
