using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Routes;

public sealed class SpreadingTests
{
    [Fact]
    public void The_first_paths_of_the_bound_use_every_spine_of_a_fabric()
    {
        var leaves = Enumerable.Range(0, 9).Select(number => $"leaf{number}").ToList();
        var spines = Enumerable.Range(0, 4).Select(number => $"spine{number}").ToList();
        var uplinks = leaves.SelectMany(_ => spines, (leaf, spine) => RoutedPlans.Arc(leaf, spine, 100));
        var downlinks = leaves.SelectMany(_ => spines, (leaf, spine) => RoutedPlans.Arc(spine, leaf, 100));
        var demands = leaves.SelectMany(from => leaves.Where(to => to != from), (from, to) => new RouteDemand(from, to, Traffic: 10));
        var model = new Model([.. uplinks, .. downlinks], requestTypes: [], new Routing { Demands = [.. demands] });

        var routings = new CommodityRouter(model).SpreadAll(gamma: new double[model.Pools.Length]);

        // An even spread puts 20 on every pool. The cheapest paths alone put 80 on those of the first spine.
        var loads = routings.SelectMany(routing => routing.Loads).GroupBy(load => load.Key, load => load.Value).ToList();
        Assert.Equal(model.Pools.Length, loads.Count);
        Assert.All(loads, pool => Assert.InRange(pool.Sum(), 10, 40));
    }
}
