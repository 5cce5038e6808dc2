using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Tests the router against brute force on small random graphs.</summary>
public sealed class RouterPropertyTests
{
    private const int RequestsPerPlan = 12;
    private const double Tolerance = 1e-9;

    [Fact]
    public void Every_decision_is_the_one_that_a_list_of_all_paths_gives()
    {
        List<DecisionReason> reasons = [];
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault: 1500);
        for (var seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            var plan = RandomPlan(random);

            // One router answers all requests, so that anything left over from an earlier search shows.
            var router = new Router(plan);
            for (var count = 0; count < RequestsPerPlan; count++)
            {
                var occupancy = RandomOccupancy(random, plan.Model);
                var request = RandomRequest(random, plan.Model);
                var error = Record.Exception(() => reasons.Add(DecideAndCheck(router, plan, occupancy, request)));
                Assert.True(error is null, $"seed {seed}, {request}: {error}");
            }
        }

        var counts = reasons.CountBy(reason => reason).ToList();
        Assert.Equal(4, counts.Count);
        Assert.All(counts, count => Assert.True(count.Value > reasons.Count / 50, $"too few cases of {count.Key}"));
    }

    [Fact]
    public void A_decision_allocates_nothing()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            var plan = RandomPlan(random);
            var occupancy = RandomOccupancy(random, plan.Model);
            var requests = Enumerable.Range(0, 100).Select(_ => RandomRequest(random, plan.Model)).ToArray();

            // The first router loads the code. The second must need no warming up.
            CountBytesAllocated(new Router(plan), requests, occupancy);
            Assert.Equal(0, CountBytesAllocated(new Router(plan), requests, occupancy));
        }
    }

    private static long CountBytesAllocated(Router router, RouteRequest[] requests, Occupancy occupancy)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var request in requests)
        {
            router.Decide(request, occupancy);
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static DecisionReason DecideAndCheck(Router router, Plan plan, Occupancy occupancy, RouteRequest request)
    {
        var decision = router.Decide(request, occupancy);
        var path = SimplePaths.Of(plan.Model, router.Path);

        var oracle = new RouteOracle(plan, occupancy, request);
        var pathsWhenIdle = oracle.ListPathsWhenIdle();
        var pathsWithRoom = pathsWhenIdle.FindAll(oracle.HasRoom);
        Assert.Equal(oracle.Reward, decision.Reward, Tolerance);
        if (pathsWhenIdle.Count == 0)
        {
            Assert.Equal(DecisionReason.NoPath, decision.Reason);
            Assert.Empty(path);
            return decision.Reason;
        }

        if (pathsWithRoom.Count == 0)
        {
            Assert.Equal(DecisionReason.Full, decision.Reason);
            Assert.Contains(pathsWhenIdle, path.SequenceEqual);
            return decision.Reason;
        }

        // A path in this list is whole, simple and within the limits.
        Assert.Contains(pathsWithRoom, path.SequenceEqual);
        var price = oracle.PriceOf(path);
        Assert.Equal(price, decision.Price, Tolerance);

        var hasForecast = !plan.Model.Routing.Demands.IsEmpty;
        var isAdmitted = price <= oracle.Reward + Tolerance || oracle.Class.AlwaysAdmit || !hasForecast;
        Assert.Equal(isAdmitted ? DecisionReason.Admitted : DecisionReason.KeptForOthers, decision.Reason);
        if (request.MaxLatencyNs is null)
        {
            AssertIsBest(path, pathsWithRoom, oracle, areTiesExact: price == 0 || plan.Prices.All(curve => curve.Prices.Length == 1));
        }

        return decision.Reason;
    }

    /// <param name="areTiesExact">Whether equal prices are equal in floating point too, so that the number of hops must decide.</param>
    private static void AssertIsBest(Crossing[] path, List<Crossing[]> candidates, RouteOracle oracle, bool areTiesExact)
    {
        var leastPrice = candidates.Min(oracle.PriceOf);
        Assert.Equal(leastPrice, oracle.PriceOf(path), Tolerance);
        if (areTiesExact)
        {
            var cheapest = candidates.Where(candidate => oracle.PriceOf(candidate) <= leastPrice + Tolerance);
            Assert.Equal(cheapest.Min(candidate => candidate.Length), path.Length);
        }
    }

    private static Plan RandomPlan(Random random)
    {
        var pools = RandomGraphs.Pools(random, nodeCount: random.Next(3, 8), poolCount: random.Next(4, 15))
            .ConvertAll(pool => pool with { Capacity = random.Next(20), Cost = random.Pick(0, 0, 0, 0.25) });
        pools.Insert(random.Next(pools.Count), new Pool("no ends", Capacity: 5));

        var cheap = new RouteClass("cheap", [new SizeShare(1, 1)]) { Value = random.Pick(0, 0.5, 1), HoldingSeconds = 2 };
        RouteClass[] classes = [cheap, cheap with { Name = "gold", Value = 3 }, cheap with { Name = "sure", AlwaysAdmit = true }];
        var routing = new Routing { Classes = [.. classes] };
        if (random.Next(4) > 0)
        {
            var ends = pools.Select(pool => pool.Ends).OfType<PoolEnds>().First();
            routing = routing with { Demands = [new RouteDemand(ends.From, ends.To, Traffic: 1)] };
        }

        var plan = new Plan(new Model(pools, requestTypes: [], routing), Ranking: []);
        var maxPrices = random.Pick(0, 1, 1, 3, 6);
        if (maxPrices == 0)
        {
            return plan;
        }

        return plan with { Prices = [.. pools.Select(_ => RandomCurve(random, random.Next(1, maxPrices + 1)))] };
    }

    private static PriceCurve RandomCurve(Random random, int priceCount) =>
        new(step: random.Next(1, 6), Enumerable.Range(0, priceCount).Select(_ => random.Pick(0, 0, 0.25, 0.5, 1, 4)));

    /// <summary>Fills the pools, and then gives some another capacity, which may be below their use.</summary>
    private static Occupancy RandomOccupancy(Random random, Model model)
    {
        var occupancy = new Occupancy(model);
        for (var pool = 0; pool < model.Pools.Length; pool++)
        {
            occupancy.Free[pool] -= random.NextInt64(occupancy.Capacity(pool) + 1);
            if (random.Next(5) == 0)
            {
                occupancy.SetCapacity(pool, random.Next(30));
            }
        }

        return occupancy;
    }

    private static RouteRequest RandomRequest(Random random, Model model)
    {
        var (source, target) = RandomGraphs.TwoOf(random, model.Graph.Nodes.Length);
        var otherNodes = Enumerable.Range(0, model.Graph.Nodes.Length).Except([source, target]);
        return new RouteRequest(source, target, Bandwidth: random.Pick(1, 1, 2, 3, 7), Class: random.Pick(0, 0, 1, 2))
        {
            MaxHops = random.Pick<int?>(null, null, null, 1, 2, 3),
            MaxLatencyNs = random.Pick<long?>(null, null, random.Next(12)),
            AvoidLinks = Enumerable.Range(0, model.Graph.Links.Length).Where(_ => random.Next(15) == 0).ToArray(),
            AvoidNodes = otherNodes.Where(_ => random.Next(15) == 0).ToArray(),
        };
    }
}
