using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Planning;

/// <summary>Tests the simulator against exact results.</summary>
public sealed class SimulatorTests
{
    /// <summary>Erlang's formula holds for any distribution of holding times, so it checks all three.</summary>
    [Theory]
    [InlineData(Holding.Exponential)]
    [InlineData(Holding.Fixed)]
    [InlineData(Holding.Lognormal)]
    public void One_link_matches_Erlangs_formula_within_its_interval(Holding holding)
    {
        var plan = Plans.InFileOrder(Repository.Model("one-link"));
        var blocking = ErlangBlocking(load: 30, servers: 20);

        var result = new Simulator(plan.Model, new SimulationOptions { Holding = holding }).Run(Policies.Of(plan), Job.Quiet);

        Assert.Equal(blocking, result.Blocking.Mean, result.Blocking.HalfWidth);
        Assert.Equal(54 * (1 - blocking), result.Revenue.Mean, result.Revenue.HalfWidth);
        Assert.InRange(result.Revenue.HalfWidth, 0.001, 0.2);
        Assert.Equal(30 * (1 - blocking), result.Pools[0].Used, 0.05);
        Assert.All(result.RequestTypes, type => Assert.Equal(blocking, type.Blocking, 0.005));
        Assert.Equal(54 * (1 - blocking), ExactSolver.For(plan.Model)!.RevenueOf(plan, Eventually.Cancel), 1e-6);
    }

    [Fact]
    public void About_95_in_100_intervals_hold_the_exact_revenue_of_a_random_plan()
    {
        List<bool> covered = [];
        for (var seed = 0; covered.Count < 200; seed++)
        {
            var plan = Plans.RandomPlan(new Random(seed));
            var exact = ExactSolver.For(plan.Model, mostWork: 1e6)?.RevenueOf(plan, Eventually.Cancel);
            if (exact > 0.1)
            {
                var options = new SimulationOptions { Seed = seed, Replications = 5, Arrivals = 3000 };
                var (mean, halfWidth) = new Simulator(plan.Model, options).Run(Policies.Of(plan), Job.Quiet).Revenue;
                covered.Add(Math.Abs(mean - exact.Value) <= halfWidth + 1e-6);
            }
        }

        Assert.InRange(covered.Count(inside => inside), 178, 198);
    }

    [Fact]
    public void The_control_variates_agree_with_a_plain_count_and_narrow_its_interval()
    {
        var model = Repository.Model("abilene-10g");
        var bound = LinearBound.Fluid(model);
        var policy = Policies.Of(SimpleRankings.Lp(model, bound));
        var network = SimulatedNetwork.Create(model, seed: 1, stream: 0);

        // The first run is a warm-up.
        network.Run(policy, seconds: 1000, Eventually.Cancel);
        var runs = Enumerable.Range(0, 40).Select(_ => network.Run(policy, seconds: 1000, Eventually.Cancel)).ToList();

        var counted = Estimate.Of([.. runs.Select(run => run.RawRevenue())]);
        var controlled = Estimate.Of([.. runs.Select(run => run.AdjustedRevenue(bound))]);

        Assert.Equal(counted.Mean, controlled.Mean, counted.HalfWidth);
        Assert.True(controlled.HalfWidth < counted.HalfWidth);
    }

    [Fact]
    public void Every_policy_meets_the_same_arrivals()
    {
        var model = Repository.Model("three-links");
        var simulator = new Simulator(model, new SimulationOptions { Arrivals = 1000 });
        var random = simulator.Run(Policies.Random(model), Job.Quiet);
        var leastLoaded = simulator.Run(Policies.LeastLoaded(model), Job.Quiet);

        Assert.Equal(random.RequestTypes.Select(type => type.Arrivals), leastLoaded.RequestTypes.Select(type => type.Arrivals));
        Assert.NotEqual(random.Revenue, leastLoaded.Revenue);
    }

    [Fact]
    public void A_trace_is_replayed_as_it_was()
    {
        var plan = Plans.InFileOrder(new Model([new Pool("link", 1, Cost: 0.1)], Plans.Link(1).Model.RequestTypes));
        var result = TraceReplay.Run(plan, [new(100, 0, 4), new(103, 0, 1), new(104, 0, 2), new(110, 0, 50)], Job.Quiet);
        Assert.Equal(new TypeOutcome("flow", Arrivals: 4, Blocked: 1), result.RequestTypes[0]);
        Assert.Equal((3 - (0.1 * 6)) / 10, result.Revenue.Mean, 1e-12);
        Assert.Equal(0.6, result.Pools[0].Used, 1e-12);
    }

    [Fact]
    public void A_model_that_would_never_warm_up_is_refused()
    {
        var model = Plans.Link(1).Model.WithLoad(1e12);
        var error = Assert.Throws<PlanningException>(() => new Simulator(model, new SimulationOptions()));
        Assert.Contains("too large to simulate", error.Message);
    }

    /// <summary>Erlang's B formula, by its recursion on the number of servers.</summary>
    private static double ErlangBlocking(double load, int servers)
    {
        var blocking = 1.0;
        for (var count = 1; count <= servers; count++)
        {
            blocking = load * blocking / (count + (load * blocking));
        }

        return blocking;
    }
}
