using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Routes;

/// <summary>Tests the simulation of requests by their ends against exact results.</summary>
public sealed class RoutedSimulationTests
{
    [Theory]
    [InlineData(Holding.Exponential)]
    [InlineData(Holding.Fixed)]
    [InlineData(Holding.Lognormal)]
    public void One_size_on_a_two_way_link_matches_Erlangs_formula(Holding holding)
    {
        var result = Simulate(holding, """
            version: 2
            pools: {link: {from: a, to: b, capacity: 52, cost: 0.5, twoWay: true}}
            classes: {only: {value: 2, holdingTime: 7, sizes: {5: 1}}}
            demands: [{from: a, to: b, traffic: 40}, {from: b, to: a, traffic: 20}]
            """);

        // There is room for 10 leases, and 12 are offered.
        var blocking = Enumerable.Range(1, 10).Aggregate(1.0, (fewer, servers) => 12 * fewer / (servers + (12 * fewer)));
        AssertCovers(blocking, result.Blocking);
        AssertCovers(blocking, result.Refused);
        AssertCovers((2 - 0.5) * 60 * (1 - blocking), result.Revenue);
        Assert.Equal(60 * (1 - blocking), result.Pools[0].Used, 0.3);
        Assert.Equal((2 - 0.5) * 52, result.Bound, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    public void Several_sizes_and_a_request_type_match_the_recursion_of_Kaufman_and_Roberts(double typedRate)
    {
        var result = Simulate(Holding.Exponential, $$"""
            version: 2
            pools: {link: {from: a, to: b, capacity: 30, cost: 0.25} }
            requestTypes:
              typed: {arrivalRate: {{typedRate}}, holdingTime: 2, reward: 10, patterns: {only: {uses: {link: 2} } } }
            classes:
              gold: {value: 3, share: 1, holdingTime: 1, sizes: {1: 1, 4: 2} }
              bulk: {value: 1, share: 3, holdingTime: 5, sizes: {6: 1} }
            demands: [{from: a, to: b, traffic: 24}]
            """);

        // Gold has 6 of the 24 units and bulk 18. A typed lease earns 10 for 2 units and 2 seconds.
        Stream[] streams = [new(Size: 1, Traffic: 2, Value: 3), new(4, 4, 3), new(6, 18, 1), new(2, typedRate * 2 * 2, 2.5)];
        var occupancy = KaufmanRoberts(capacity: 30, streams);
        var offered = streams.Sum(stream => stream.Traffic * stream.Value);
        AssertCovers(streams.Sum(stream => Carried(stream) * (stream.Value - 0.25)), result.Revenue);
        AssertCovers(1 - (streams.Sum(stream => Carried(stream) * stream.Value) / offered), result.Refused);
        Assert.Equal(streams.Sum(Carried), result.Pools[0].Used, 0.2);
        Assert.Equal(((2 * BlockingOf(1)) + BlockingOf(4)) / 3, result.Classes[0].Blocking, 0.01);
        Assert.Equal(BlockingOf(6), result.Classes[1].Blocking, 0.01);

        double BlockingOf(int size) => occupancy[^size..].Sum();

        double Carried(Stream stream) => stream.Traffic * (1 - BlockingOf(stream.Size));
    }

    [Fact]
    public void Traffic_is_the_mean_units_held_and_is_divided_by_the_shares_of_classes_and_sizes()
    {
        var result = Simulate(Holding.Exponential, """
            version: 2
            pools: {west: {from: a, to: b, capacity: 9999}, east: {from: a, to: c, capacity: 9999}}
            classes:
              gold: {value: 4, share: 2, holdingTime: 2, sizes: {1: 1, 10: 1}}
              bulk: {value: 1, share: 6, holdingTime: 4, sizes: {5: 7, 9: 0}}
              named: {value: 2, share: 0, holdingTime: 1, sizes: {2: 1}}
            demands:
              - {from: a, to: b, traffic: 50}
              - {from: a, to: b, traffic: 30}
              - {from: a, to: c, traffic: 20, class: gold}
              - {from: a, to: c, traffic: 10, class: named}
            """);

        Assert.Equal(80, result.Pools[0].Used, 1.5);
        Assert.Equal(30, result.Pools[1].Used, 1.0);
        Assert.Equal((40 * 4) + (60 * 1) + (10 * 2), result.Revenue.Mean, 1e-6);

        // Each second brings 10 + 1 requests of gold, 3 of bulk and 5 of the third class. Of gold's, half are for each pair.
        double arrivals = result.Classes.Sum(outcome => outcome.Arrivals);
        Assert.Equal(11 / 19.0, result.Classes[0].Arrivals / arrivals, 0.005);
        Assert.Equal(3 / 19.0, result.Classes[1].Arrivals / arrivals, 0.005);
        Assert.Equal(8.5 / 19, result.Pairs.Single(pair => pair.To == "b").Arrivals / arrivals, 0.005);
    }

    [Fact]
    public void A_trace_of_both_kinds_shares_the_pools_and_earns_what_is_counted_by_hand()
    {
        var result = Replay(
            """
            version: 2
            pools: {link: {from: a, to: b, capacity: 10, cost: 0.5}}
            requestTypes: {typed: {arrivalRate: 1, holdingTime: 2, reward: 30, patterns: {only: {uses: {link: 4}}}}}
            classes: {gold: {value: 3, holdingTime: 2}, bulk: {value: 1, holdingTime: 5}}
            """,
            "time,type,source,target,bandwidth,class,duration",
            "100,typed,,,,,3",
            "101,,a,b,7,gold,1",
            "102,,a,b,6,bulk,4",
            "103,,a,b,4,,20",
            "104,typed,,,,,1",
            "110,,b,a,1,gold,1");

        // The first, third and fourth are admitted. The fourth is cut off when the trace ends.
        var unitSeconds = (4 * 3) + (6 * 4) + (4 * 7);
        Assert.Equal((30 + (6 * 5) + (4 * 3 * 2) - (0.5 * unitSeconds)) / 10, result.Revenue.Mean, 1e-9);
        Assert.Equal(unitSeconds / 10.0, result.Pools[0].Used, 1e-9);
        Assert.Equal([new TypeOutcome("typed", Arrivals: 2, Blocked: 1)], result.RequestTypes);
        Assert.Equal([new TypeOutcome("gold", Arrivals: 3, Blocked: 2), new TypeOutcome("bulk", Arrivals: 1, Blocked: 0)], result.Classes);
    }

    /// <summary>Each second brings one brief request that always fits, and one long one that never does.</summary>
    [Theory]
    [InlineData("a,b,5,0.5", "b,a,5,100")]
    [InlineData("a,b,5,0.5", "a,b,50,100")]
    public void The_bound_of_a_trace_holds_when_durations_differ_by_pair_or_size(string brief, string lasting)
    {
        var rows = Enumerable.Range(0, 1000).SelectMany(second => new[] { $"{second},{brief}", $"{second},{lasting}" });
        var model = "version: 2\npools: {link: {from: a, to: b, capacity: 10}}";

        var result = Replay(model, ["time,source,target,bandwidth,duration", .. rows]);

        Assert.Equal(5 * 60, result.Revenue.Mean, 1.0);
        Assert.Equal(result.Revenue.Mean, result.Bound, 1e-6);
    }

    private static Plan ReadAsFirstFit(string model) => Plans.InFileOrder(ModelFile.Read(Plans.Text(model)).Valid());

    private static SimulationResult Simulate(Holding holding, string model)
    {
        var plan = ReadAsFirstFit(model);
        return new Simulator(plan.Model, new SimulationOptions { Holding = holding, Arrivals = 30_000 }).Run(plan, Job.Quiet);
    }

    private static SimulationResult Replay(string model, params string[] lines)
    {
        var plan = ReadAsFirstFit(model);
        return TraceReplay.Run(plan, TraceFile.Read(Plans.Text(string.Join('\n', lines)), plan.Model).Valid(), Job.Quiet);
    }

    /// <summary>Asserts that an estimate is precise, and that twice its interval holds the exact value.</summary>
    private static void AssertCovers(double exact, Estimate estimate)
    {
        Assert.InRange(estimate.HalfWidth, 0, 0.03 * exact);
        Assert.Equal(exact, estimate.Mean, 2 * estimate.HalfWidth);
    }

    /// <summary>The probability of each number of units being in use, on a link that admits whatever fits.</summary>
    private static double[] KaufmanRoberts(int capacity, Stream[] streams)
    {
        var weights = new double[capacity + 1];
        weights[0] = 1;
        for (var used = 1; used <= capacity; used++)
        {
            weights[used] = streams.Where(stream => stream.Size <= used).Sum(stream => stream.Traffic * weights[used - stream.Size]) / used;
        }

        return Array.ConvertAll(weights, weight => weight / weights.Sum());
    }

    /// <summary>Requests of one size, the mean units that they offer, and what each unit earns in a second.</summary>
    private sealed record Stream(int Size, double Traffic, double Value);
}
