using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>
/// Checks pairs on graphs that are too large for brute force. It prints the process's CPU time over each decision, which means something
/// only if no other test is running.
/// </summary>
public sealed class LargePairSearchTests
{
    private const int MaxLinkLatencyNs = 100;

    [Fact]
    public void Pairs_on_a_graph_at_the_limits_of_a_model_are_valid()
    {
        // Each node has links only to near ones, which makes paths long, and so is the hard case for a limit on hops.
        const int Nodes = RoutingLimits.MaxNodes;
        const int LinksPerNode = RoutingLimits.MaxPoolsWithEnds / Nodes;
        var links = Enumerable.Range(0, RoutingLimits.MaxPoolsWithEnds).Select(link =>
        {
            var from = link / LinksPerNode;
            var to = (from + 1 + (link % LinksPerNode)) % Nodes;
            return new Pool($"p{link}", Capacity: 10) { Ends = new PoolEnds($"n{from}", $"n{to}", $"link{link}") { TwoWay = true } };
        });

        Measure(links, groups: 5000, requests: Repository.Rounds("ADMISSION_SEEDS", byDefault: 100) / 100);
    }

    [Fact]
    public void Pairs_on_germany50_with_random_risk_groups_are_valid()
    {
        var pools = Repository.Model("graphs/germany50-flat").Pools;

        Measure(pools, groups: 30, requests: Repository.Rounds("ADMISSION_SEEDS", byDefault: 100));
    }

    /// <summary>Gives each link a latency and up to two groups, and each pool a price.</summary>
    private static Plan CreatePlan(Random random, IEnumerable<Pool> pools, int groups)
    {
        List<Pool> withRisks = [];
        foreach (var link in pools.GroupBy(pool => pool.Ends!.Link))
        {
            var latencyNs = random.Next(1, MaxLinkLatencyNs);
            string[] risks = [.. Enumerable.Range(0, random.Next(3)).Select(_ => $"g{random.Next(groups)}").Distinct()];
            var changed = link.Select(pool => pool with { Ends = pool.Ends! with { LatencyNs = latencyNs, RiskGroups = [.. risks] } });
            withRisks.AddRange(changed);
        }

        var prices = withRisks.Select(_ => new PriceCurve(step: 1, [random.NextDouble()]));
        return new Plan(new Model(withRisks, requestTypes: []), Ranking: []) { Prices = [.. prices] };
    }

    private static void Measure(IEnumerable<Pool> pools, int groups, int requests)
    {
        var random = new Random(1);
        var plan = CreatePlan(random, pools, groups);
        var model = plan.Model;
        var occupancy = new Occupancy(model);
        var router = new FlowRouter(model, new Router(plan));
        var unpriced = new Router(plan with { Prices = [] });
        List<(string Kind, bool IsFound, double Ms)> runs = [];
        for (var count = 0; count < Math.Max(1, requests); count++)
        {
            var terms = new RandomFlows(random).Terms(model) with { Bandwidth = 1, HasBackup = true, IsBidirectional = count % 2 == 1 };
            RouteNames.TryResolve(model, terms, out var request, out _);
            unpriced.Decide(request, occupancy);

            // These limits are near what the shortest path needs, so that the search has to work for its answer.
            var maxHops = unpriced.Path.Length + random.Next(1, 4);
            var maxLatencyNs = maxHops * random.Next(MaxLinkLatencyNs / 4, MaxLinkLatencyNs * 3 / 4);
            var limited = terms with { Limits = new RouteLimits { MaxHops = maxHops, MaxLatencyNs = maxLatencyNs } };
            Decide("a pair", terms);
            Decide("a pair within both limits", limited);
            Decide("one path within both limits", limited with { HasBackup = false });
        }

        foreach (var kind in runs.GroupBy(run => run.Kind))
        {
            var times = kind.Select(run => run.Ms).Order().ToList();
            TestContext.Current.TestOutputHelper!.WriteLine(
                $"{kind.Key}: {kind.Count(run => run.IsFound)} found for {times.Count} requests; median {times[times.Count / 2]:F3} ms, "
                + $"99th percentile {times[times.Count * 99 / 100]:F3} ms, longest {times[^1]:F3} ms");
        }

        Assert.Contains(runs, run => run is { Kind: "a pair", IsFound: true });

        void Decide(string kind, RouteTerms terms)
        {
            RouteNames.TryResolve(model, terms, out var request, out _);
            var start = Environment.CpuUsage.TotalTime;
            var (decision, paths) = router.Decide(request, occupancy);
            runs.Add((kind, decision.Admitted, (Environment.CpuUsage.TotalTime - start).TotalMilliseconds));

            Assert.True(decision.Reason != DecisionReason.Full, "An idle network is said to be full.");
            if (paths is not null)
            {
                new FlowOracle(plan, occupancy, terms).AssertIsValid(Way.Of(model, paths));
            }
        }
    }
}
