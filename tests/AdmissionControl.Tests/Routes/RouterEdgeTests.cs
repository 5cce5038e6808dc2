using System.Runtime.CompilerServices;
using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Tests the router where rounding, large amounts or the number of paths could defeat it.</summary>
public sealed class RouterEdgeTests
{
    [Fact]
    public void Of_equal_paths_the_one_with_fewer_hops_wins_although_the_search_meets_it_later()
    {
        // Both paths cost 1. The longer one pays on its last hop, so the search reaches the target that way first.
        (string From, string To, double Price)[] hops = [("s", "a", 0), ("a", "b", 0), ("b", "t", 1), ("s", "c", 1), ("c", "t", 0)];
        var unpriced = RoutedPlans.Of(hops.Select(hop => RoutedPlans.Arc(hop.From, hop.To, capacity: 10)));
        var plan = unpriced with { Prices = [.. hops.Select(hop => new PriceCurve(step: 1, [hop.Price]))] };
        var graph = plan.Model.Graph;
        var router = new Router(plan);

        router.Decide(new RouteRequest(graph.FindNode("s"), graph.FindNode("t"), Bandwidth: 1, Class: 0), new Occupancy(plan.Model));

        Assert.Equal([3, 4], router.Path.ToArray());
    }

    [Fact]
    public void A_request_that_just_spares_the_priced_units_pays_nothing_and_takes_the_fewest_hops()
    {
        for (var step = 1; step <= 200; step++)
        {
            Pool[] pools = [RoutedPlans.Arc("a", "b", step + 1), RoutedPlans.Arc("a", "c", 5), RoutedPlans.Arc("c", "b", 5)];
            var plan = RoutedPlans.Of(pools) with { Prices = [new PriceCurve(step, [1, 0]), PriceCurve.Zero, PriceCurve.Zero] };
            var router = new Router(plan);

            var decision = router.Decide(new RouteRequest(Source: 0, Target: 1, Bandwidth: 1, Class: 0), new Occupancy(plan.Model));

            Assert.True(router.Path.Length == 1, $"a detour with a step of {step}");
            Assert.Equal(0, decision.Price);
        }
    }

    [Fact]
    public void A_prohibitive_price_for_the_last_units_does_not_hide_the_prices_of_the_others()
    {
        var curve = new PriceCurve(step: 10, [1e18, 4, 3, 2, 1, 0]);
        Assert.Equal(2.5, curve.MeanPrice(units: 40, free: 50, capacity: 100), 1e-12);
    }

    [Theory]
    [InlineData(1, 1, 2)]
    [InlineData(long.MaxValue, 1, 2)]
    [InlineData(1, long.MaxValue / 2, 2)]
    [InlineData(long.MaxValue / 2, long.MaxValue / 2, 4)]
    [InlineData(long.MaxValue, long.MaxValue / 2, 6)]
    [InlineData(1, long.MaxValue, 4)]
    [InlineData(long.MaxValue, long.MaxValue, 6)]
    public void Amounts_near_the_largest_are_priced_without_overflow(long bandwidth, long step, double unitPrice)
    {
        var plan = RoutedPlans.Of(RoutedPlans.Arc("a", "b", long.MaxValue)) with { Prices = [new PriceCurve(step, [8, 4, 2])] };
        var router = new Router(plan);
        var occupancy = new Occupancy(plan.Model);
        var request = new RouteRequest(Source: 0, Target: 1, bandwidth, Class: 0) { MaxHops = int.MaxValue, MaxLatencyNs = long.MaxValue };

        var decision = router.Decide(request, occupancy);
        Assert.True(decision.Admitted);
        Assert.Equal(60.0 * bandwidth, decision.Reward);

        // A single unit this far out cannot be told from its neighbours, so it may get the price of the next step.
        var leastUnitPrice = bandwidth == 1 ? 2 : unitPrice;
        Assert.InRange(decision.Price / decision.Reward, leastUnitPrice - 1e-9, unitPrice + 1e-9);

        occupancy.Free[0] = bandwidth - 1;
        Assert.Equal(DecisionReason.Full, router.Decide(request, occupancy).Reason);

        occupancy.SetCapacity(0, 0);
        Assert.Equal(DecisionReason.NoPath, router.Decide(request, occupancy).Reason);
    }

    [Fact]
    public void Under_a_limit_on_latency_a_path_between_the_cheapest_and_the_fastest_is_found()
    {
        Pool[] pools =
        [
            RandomGraphs.Link("cheapest", "a", "b", capacity: 1, latencyNs: 10),
            RandomGraphs.Link("between", "a", "b", capacity: 1, latencyNs: 5) with { Cost = 2 },
            RandomGraphs.Link("fastest", "a", "b", capacity: 1, latencyNs: 1) with { Cost = 10 },
        ];
        var plan = RoutedPlans.Of(pools) with { Prices = [.. pools.Select(_ => PriceCurve.Zero)] };
        var router = new Router(plan);

        router.Decide(new RouteRequest(Source: 0, Target: 1, Bandwidth: 1, Class: 0) { MaxLatencyNs = 5 }, new Occupancy(plan.Model));

        Assert.Equal([1], router.Path.ToArray());
    }

    /// <summary>Each rung can be paid for in weight or in latency, so none of the 2^36 paths is better than another in both.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData(54)]
    public void A_ladder_of_exponentially_many_trade_offs_takes_bounded_work(int? maxHops)
    {
        const int Rungs = 36;
        List<Pool> pools = [];
        for (var rung = 0; rung < Rungs; rung++)
        {
            var amount = 1L << rung;
            pools.Add(RandomGraphs.Link($"heavy{rung}", $"n{rung}", $"n{rung + 1}", capacity: 1) with { Cost = amount * (rung + 1.0) });
            pools.Add(RandomGraphs.Link($"slow{rung}", $"n{rung}", $"via{rung}", capacity: 1, latencyNs: amount));
            pools.Add(RandomGraphs.Link($"back{rung}", $"via{rung}", $"n{rung + 1}", capacity: 1));
        }

        var model = new Model(pools, requestTypes: []);
        var graph = model.Graph;
        var request = new RouteRequest(graph.FindNode("n0"), graph.FindNode($"n{Rungs}"), Bandwidth: 1, Class: 0)
        {
            MaxHops = maxHops,
            MaxLatencyNs = (1L << Rungs) / 3,
        };
        var search = new PathSearch(graph);
        var calls = new StrongBox<int>();

        Assert.True(search.TryFind(request, new CountedCosts(model, calls)));

        // At most two hop-limited searches, ten of Dijkstra's algorithm, and ten sums along a path.
        Assert.InRange(calls.Value, 1, ((2 * (maxHops ?? 0)) + 20) * graph.Arcs.Length);
        Assert.InRange(search.Path.SumLatencyNs(), 0, request.MaxLatencyNs.Value);
        Assert.InRange(search.Path.Hops, Rungs, maxHops ?? int.MaxValue);
    }

    private readonly struct CountedCosts(Model model, StrongBox<int> calls) : IArcWeights
    {
        public double WeightOf(in GraphArc arc)
        {
            calls.Value++;
            return model.Pools[arc.Pool].Cost;
        }
    }
}
