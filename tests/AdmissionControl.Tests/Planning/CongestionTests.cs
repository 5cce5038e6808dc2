using AdmissionControl.Bandits;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using AdmissionControl.Tests.Bandits;
using MathNet.Numerics;

namespace AdmissionControl.Tests.Planning;

/// <summary>Tests planning, bounds and simulation for patterns that have congestion costs.</summary>
public sealed class CongestionTests
{
    [Theory]
    [InlineData(2.0, 1.0)]
    [InlineData(5.0, 2.0)]
    [InlineData(9.0, 3.0)]
    public void The_indices_of_a_loss_system_are_the_Whittle_indices_of_its_chain(double load, double exponent)
    {
        const int Capacity = 8;
        const double Reward = 4;
        const double PenaltyWhenFull = -1e4;
        var cost = new PowerCost(0.05, exponent);
        var competitor = new Competitor("pattern", CreateDynamics(admits: false), CreateDynamics(admits: true));

        var expected = Whittle.Of(competitor, 1).Indices[..Capacity];
        var margins = LossSystem.Margins(load, leases => cost.OfOneMore(leases)).Take(Capacity).ToList();
        IndexTests.AssertClose(expected, [.. margins.Select(margin => load * (Reward - margin.Cost))], 1e-7);

        // Erlang's formula gives the share that is admitted.
        var weights = ErlangWeights(load, Capacity);
        Assert.Equal(1 - (weights[^1] / weights.Sum()), margins.Sum(margin => margin.Share), 1e-12);

        // The uniformised chain, with a mean holding time of one second.
        Dynamics CreateDynamics(bool admits)
        {
            var states = Enumerable.Range(0, Capacity + 1);
            var rewards = states.Select(leases => RewardRate(leases, admits) - cost.At(leases));
            var transitions = states.Select(leases => TransitionRow(leases, admits));
            return new Dynamics([.. rewards], [.. transitions]);
        }

        double RewardRate(int leases, bool admits)
        {
            if (!admits)
            {
                return 0;
            }

            // Nothing can be admitted in the last state, so the penalty keeps it passive throughout.
            return leases < Capacity ? load * Reward : PenaltyWhenFull;
        }

        double[] TransitionRow(int leases, bool admits)
        {
            var eventRate = load + Capacity;
            var afterArrival = admits ? Math.Min(Capacity, leases + 1) : leases;
            var afterDeparture = Math.Max(0, leases - 1);

            var row = new double[Capacity + 1];
            row[afterArrival] += load / eventRate;
            row[afterDeparture] += leases / eventRate;
            row[leases] += (Capacity - leases) / eventRate;
            return row;
        }
    }

    [Fact]
    public void A_linear_congestion_cost_gives_the_papers_index_in_every_state()
    {
        var plain = Repository.Model("six-pools");
        var model = Congested(plain, () => new PowerCost(0.5, 1));
        var plan = FixedPoint.Solve(model, new FixedPointOptions()).Plan;
        Assert.Contains(plan.Gamma, price => price > 0);
        Assert.Equal(model.Patterns.Length, plan.Ranking.Count(entry => entry.Pattern is not null));
        foreach (var entry in plan.Ranking.Where(entry => entry.Pattern is not null))
        {
            // The index (20) of Fu, Moran and Taylor (2021, published version), with the congestion cost as one more linear cost.
            var pattern = model.Patterns[entry.Pattern!.Value];
            var rate = model.ArrivalRate(entry.Pattern.Value);
            var netRevenue = plain.NetRevenue(entry.Pattern.Value) - (0.5 * pattern.HoldingSeconds);
            var priceOfUnits = pattern.Uses.Sum(use => use.Units * plan.Gamma[use.Pool]);
            var equation20 = (rate * netRevenue) - ((1 + (rate * pattern.HoldingSeconds)) * priceOfUnits);

            Assert.Equal((0, long.MaxValue), (entry.MinState, entry.MaxState));
            Assert.Equal(equation20, entry.Index!.Value, 1e-6 * Math.Max(1, Math.Abs(equation20)));
        }
    }

    [Theory]
    [InlineData(Methods.FixedPoint)]
    [InlineData(Methods.Tuned)]
    public void On_the_server_farm_a_ranking_by_state_beats_the_plan_that_ignores_congestion(string method)
    {
        var model = Repository.Model("server-farm");
        var plan = Plan(model, method);
        Assert.Contains(plan.Ranking, entry => entry.MaxState < long.MaxValue);

        var simulator = new Simulator(model, new SimulationOptions { Seed = 2 });
        var blindPlan = Plan(model.WithoutCongestion(), Methods.Tuned) with { Model = model };
        var blind = simulator.Run(Policies.Of(blindPlan), Job.Quiet);
        var gain = simulator.Run(Policies.Of(plan), Job.Quiet).GainOver(blind);
        Assert.InRange(gain.Mean, Math.Max(0.05, 3 * gain.HalfWidth), double.MaxValue);
    }

    [Fact]
    public void On_the_small_farm_tuned_reaches_99_percent_of_the_optimum_and_the_simulator_agrees()
    {
        var model = Repository.Model("small-farm");
        var plan = Plan(model, Methods.Tuned);
        var exact = ExactSolver.For(model)!;
        var revenue = exact.RevenueOf(plan, Eventually.Cancel);
        Assert.InRange(revenue / exact.Optimum(Eventually.Cancel), 0.99, 1 + 1e-8);

        var simulated = new Simulator(model, new SimulationOptions()).Run(Policies.Of(plan), Job.Quiet).Revenue;
        Assert.Equal(revenue, simulated.Mean, 2 * simulated.HalfWidth);
    }

    [Fact]
    public void One_congested_link_is_cut_off_at_the_best_state()
    {
        var model = Congested(Plans.Link(50).Model.WithLoad(20), () => new PowerCost(0.05, 2));
        var exact = ExactSolver.For(model)!;
        var best = exact.Optimum(Eventually.Cancel);
        Assert.Equal(best, exact.RevenueOf(Plan(model, Methods.FixedPoint), Eventually.Cancel), 1e-6);
        Assert.InRange(exact.RevenueOf(Plan(model, Methods.FirstFit), Eventually.Cancel), double.MinValue, 0.5 * best);
    }

    [Fact]
    public void On_random_congested_models_no_method_beats_the_optimum_nor_the_optimum_the_bound()
    {
        var solved = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var model = Congested(Plans.RandomModel(random), () => DrawCongestionCost(random));
            if (ExactSolver.For(model, mostWork: 3e6) is { } exact)
            {
                var best = new[] { Methods.FixedPoint, Methods.Lp }.Max(method => exact.RevenueOf(Plan(model, method), Eventually.Cancel));
                Assert.InRange(exact.Optimum(Eventually.Cancel), best - 1e-6, LinearBound.Fluid(model).Revenue + 1e-6);
                solved++;
            }
        }

        Assert.InRange(solved, 50, 150);
    }

    [Theory]
    [InlineData(10, "[0, 0, 0, 0, 1e18]")]
    [InlineData(100, "{coefficient: 0.001, exponent: 8}")]
    [InlineData(10, "{coefficient: 1e18, exponent: 8}")]
    [InlineData(25, "[0, 0.1, 0.2, 0.45, 0.85, 1.25, 2.25]")]
    public void Steep_costs_leave_exact_revenues_those_of_the_best_threshold(int capacity, string cost)
    {
        var model = OnePattern(capacity, cost);
        var best = Enumerable.Range(0, capacity + 1).Max(maxLeases => RevenueOfThreshold(model, maxLeases));
        var exact = ExactSolver.For(model)!;
        Assert.Equal(best, exact.Optimum(Eventually.Cancel), 1e-6);
        Assert.Equal(best, exact.RevenueOf(Plan(model, Methods.Tuned), Eventually.Cancel), 1e-6);
    }

    [Fact]
    public void A_loss_is_forecast_where_the_bound_is_zero()
    {
        var plan = Plan(OnePattern(10, "[0, 2]"), Methods.FirstFit);
        var forecast = Forecast.Of(plan, seed: 1, Job.Quiet);
        Assert.Equal(0, forecast.Bound, 1e-9);
        Assert.Equal(ExactSolver.For(plan.Model)!.RevenueOf(plan, Eventually.Cancel), forecast.Revenue.Mean, 0.1);
        Assert.True(forecast.Revenue.Mean < -9);
    }

    private static Model OnePattern(int capacity, string cost) => ModelFile.Read(Plans.Text($$"""
        version: 1
        pools: { p: { capacity: {{capacity}} } }
        requestTypes:
          t: { arrivalRate: 20, holdingTime: 1, reward: 1, patterns: { x: { uses: { p: 1 }, congestionCost: {{cost}} } } }
        """)).Value!;

    /// <summary>The exact revenue of a <see cref="OnePattern"/> model when it admits up to this many leases.</summary>
    private static double RevenueOfThreshold(Model model, int maxLeases)
    {
        // Each live lease earns 1 per second.
        var cost = model.Patterns[0].Congestion!;
        var weights = ErlangWeights(model.OfferedLoad(0), maxLeases);
        return weights.Select((weight, leases) => weight * (leases - cost.At(leases))).Sum() / weights.Sum();
    }

    /// <summary>The stationary probabilities of an Erlang loss system, before they are normalised.</summary>
    private static List<double> ErlangWeights(double load, int capacity) =>
        [.. Enumerable.Range(0, capacity + 1).Select(leases => Math.Pow(load, leases) / SpecialFunctions.Factorial(leases))];

    private static CongestionCost? DrawCongestionCost(Random random) => random.Next(3) switch
    {
        0 => null,
        1 => new PowerCost(Coefficient: random.Next(4) / 2.0, Exponent: 1 + (random.Next(5) / 2.0)),
        _ => new TableCost([0, random.Next(3), 4 + random.Next(9)]),
    };

    /// <summary>Returns the model with a new congestion cost for each pattern.</summary>
    private static Model Congested(Model model, Func<CongestionCost?> createCost)
    {
        List<RequestType> types = [];
        foreach (var type in model.RequestTypes)
        {
            var patterns = type.Patterns.Select(pattern => pattern with { Congestion = createCost() });
            types.Add(type with { Patterns = [.. patterns] });
        }

        return new Model(model.Pools, types);
    }

    private static Plan Plan(Model model, string method) => new Planner(model).Plan(method, Job.Quiet).Plan;
}
