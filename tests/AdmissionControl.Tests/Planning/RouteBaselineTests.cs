using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Planning;

public sealed class RouteBaselineTests
{
    // From a to d there is a direct pool, and two detours: through b, and through c.
    private static readonly Model Diamond = RoutedPlans.Of(
        RoutedPlans.Arc("a", "d", 100),
        RoutedPlans.Arc("a", "b", 100),
        RoutedPlans.Arc("b", "d", 100),
        RoutedPlans.Arc("a", "c", 100),
        RoutedPlans.Arc("c", "d", 100)).Model;

    [Theory]
    [InlineData(10, 100, 100, "a>d")]
    [InlineData(9, 50, 60, "a>c c>d")]
    [InlineData(9, 60, 50, "a>b b>d")]
    [InlineData(9, 9, 9, "")]
    public void CSPF_takes_the_fewest_hops_with_room_and_then_the_least_full(long direct, long throughB, long throughC, string pools)
    {
        Assert.Equal(pools, Route(RouteBaselines.CreateCspf(Diamond), direct, throughB, throughC));
    }

    [Theory]
    [InlineData(51, "a>d")]
    [InlineData(49, "a>b b>d")]
    public void Inverse_room_leaves_the_direct_pool_once_it_has_half_the_room_of_a_detour(long direct, string pools)
    {
        Assert.Equal(pools, Route(RouteBaselines.CreateInverseRoom(Diamond), direct, throughB: 100, throughC: 99));
    }

    [Fact]
    public void The_exponential_rule_is_set_to_refuse_cheap_requests_where_that_pays()
    {
        var gold = new RouteClass("gold", [new SizeShare(1, 1)]) { Value = 3, Share = 12 };
        var bulk = new RouteClass("bulk", [new SizeShare(1, 1)]) { Value = 1, Share = 18 };
        var routing = new Routing { Classes = [gold, bulk], Demands = [new RouteDemand("a", "b", Traffic: 30)] };
        var model = new Model([RoutedPlans.Arc("a", "b", 20)], requestTypes: [], routing);
        var simulator = new Simulator(model, new SimulationOptions { Replications = 2, Arrivals = 50_000 });

        var (prices, result) = ExponentialSearch.FindBest(model, simulator, Job.Quiet);

        // Admitting all that fits earns 33.5, and the optimum is 39.3.
        Assert.True(prices.FullPrice > 1);
        Assert.InRange(result.Revenue.Mean, 38.5, 39.8);
    }

    /// <summary>Routes 10 units from a to d, with this much room on the first pool of each way.</summary>
    private static string Route(IRoutePolicy policy, long direct, long throughB, long throughC)
    {
        var occupancy = new Occupancy(Diamond);
        occupancy.Free[0] = direct;
        occupancy.Free[1] = throughB;
        occupancy.Free[3] = throughC;
        var request = new RouteRequest(Diamond.Graph.FindNode("a"), Diamond.Graph.FindNode("d"), Bandwidth: 10, Class: 0);
        var arcs = policy.Choose(request, occupancy).ToArray();
        return string.Join(' ', arcs.Select(arc => Diamond.Pools[Diamond.Graph.Arcs[arc].Pool].Name));
    }
}
