using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Measures against brute force what the bounded searches miss, and how much more their answers cost than the best.</summary>
public sealed class BoundedPairSearchTests
{
    private const int RequestsPerPlan = 6;

    [Theory]
    [InlineData(7, 11, 6, false, 40)]
    [InlineData(7, 11, 0, true, 40)]
    [InlineData(14, 23, 12, false, 10)]
    [InlineData(14, 23, 12, true, 10)]
    public void A_pair_is_seldom_missed_and_seldom_dearer_than_the_best(int nodes, int links, int groups, bool hasLimits, int seeds)
    {
        var figures = Measure(nodes, links, seeds, random => new RandomFlows(random) { RiskGroups = groups }, (random, terms) =>
        {
            var limits = new RouteLimits { MaxHops = random.Next(3, nodes), MaxLatencyNs = random.Next(nodes, 2 * nodes) };
            return terms with { HasBackup = true, IsBidirectional = random.Next(4) == 0, Limits = hasLimits ? limits : RouteLimits.None };
        });

        Assert.InRange(figures.MissedShare, 0, 0.005);
        Assert.InRange(figures.DearerShare, 0, 0.15);
    }

    [Fact]
    public void A_path_is_seldom_missed_when_its_two_directions_differ_in_latency()
    {
        var figures = Measure(nodes: 7, links: 11, seeds: 100, random => new RandomFlows(random) { HasUnevenLatencies = true }, AddLimit);

        Assert.InRange(figures.MissedShare, 0, 0.03);

        static RouteTerms AddLimit(Random random, RouteTerms terms) =>
            terms with { IsBidirectional = true, Limits = new RouteLimits { MaxLatencyNs = random.Next(3, 12) } };
    }

    [Fact]
    public void A_given_path_is_taken_if_each_direction_is_within_the_limit_though_its_slower_halves_together_are_not()
    {
        var plan = RoutedPlans.Of(Arc("a", "b", latencyNs: 1), Arc("b", "c", 5), Arc("c", "b", 1), Arc("b", "a", 5));
        var terms = new RouteTerms("a", "c", Bandwidth: 1, "default") { IsBidirectional = true, Path = new GivenPath(["a>b", "b>c"]) };

        Assert.Equal(DecisionReason.Admitted, Decide(maxLatencyNs: 6));
        Assert.Equal(DecisionReason.NoPath, Decide(maxLatencyNs: 5));

        DecisionReason Decide(long maxLatencyNs)
        {
            var limited = terms with { Limits = new RouteLimits { MaxLatencyNs = maxLatencyNs } };
            return new FlowCheck(plan).Decide(limited, new Occupancy(plan.Model)).Decision.Reason;
        }

        static Pool Arc(string from, string to, long latencyNs) =>
            new($"{from}>{to}", Capacity: 1) { Ends = new PoolEnds(from, to, PoolEnds.DefaultLink(from, to)) { LatencyNs = latencyNs } };
    }

    private static (double MissedShare, double DearerShare) Measure(
        int nodes, int links, int seeds, Func<Random, RandomFlows> createFlows, Func<Random, RouteTerms, RouteTerms> complete)
    {
        List<double> excesses = [];
        var tally = Tally.OfSeeds(seeds, (random, tally) =>
        {
            var flows = createFlows(random);
            var plan = flows.Plan(nodes, links);
            var check = new FlowCheck(plan);
            for (var count = 0; count < RequestsPerPlan; count++)
            {
                var terms = complete(random, flows.Terms(plan.Model) with { Bandwidth = 1 });
                var flow = check.Decide(terms, flows.Occupancy(plan.Model));
                tally.Count("requests");
                tally.Count("have room", flow.LeastPrice is not null);
                tally.Count("missed", flow.LeastPrice is not null && !flow.HasRoom);
                tally.Count("wrongly NO_PATH", flow.Decision.Reason == DecisionReason.NoPath && flow.Oracle.HasChoiceWhenIdle());
                if (flow.HasRoom && flow.Decision.Price > 0)
                {
                    var least = flow.LeastPrice!.Value;
                    tally.Count("priced");
                    tally.Count("dearer than the best", !FlowOracle.IsAtMost(flow.Decision.Price, least));
                    excesses.Add(least > 0 ? (flow.Decision.Price / least) - 1 : double.PositiveInfinity);
                }
            }
        });

        tally.Print();
        excesses.Sort();
        var mean = excesses.Where(double.IsFinite).Average();
        var output = TestContext.Current.TestOutputHelper!;
        var percentile = excesses[excesses.Count * 99 / 100];
        output.WriteLine($"Above the best: mean {mean:P2}, 99th percentile {percentile:P1}, most {excesses[^1]:P0}");
        Assert.True(tally["have room"] > tally["requests"] / 10, "Too few requests have room for the figures to mean anything.");
        return ((double)tally["missed"] / tally["have room"], (double)tally["dearer than the best"] / tally["priced"]);
    }
}
