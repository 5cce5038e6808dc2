using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Planning;

/// <summary>Tests what the planning methods earn, and the rankings that they produce.</summary>
public sealed class MethodTests
{
    /// <summary>The reference values are the shares of the bound that an independent prototype earned.</summary>
    [Theory]
    [InlineData("abilene-10g", 0.966)]
    [InlineData("sndlib/abilene", 0.960)]
    [InlineData("sndlib/geant", 0.968)]
    [InlineData("sndlib/germany50", 0.960)]
    [InlineData("sndlib/nobel-us", 0.973)]
    [InlineData("sndlib/polska", 0.933)]
    public void Tuned_reaches_the_reference_and_stands_a_wrong_forecast(string name, double reference)
    {
        var plan = Tuned(Repository.Model(name));
        Assert.InRange(Share(plan), reference - 0.003, 1);
        foreach (var real in new[] { plan.Model.WithLoad(0.75), plan.Model.WithLoad(1.25) })
        {
            Assert.InRange(Share(plan with { Model = real }), Share(SimpleRankings.FirstFit(real)) - 0.01, 1.003);
        }
    }

    [Theory]
    [InlineData(Methods.FirstFit, 0.867)]
    [InlineData(Methods.LeastLoaded, 0.850)]
    [InlineData(Methods.TrunkReservation, 0.878)]
    public void A_baseline_matches_the_reference_on_Abilene(string method, double reference)
    {
        var model = Repository.Model("abilene-10g");
        var result = new Simulator(model, new SimulationOptions()).Run(new Planner(model).PolicyOf(method, Job.Quiet), Job.Quiet);
        Assert.Equal(reference, result.Share.Mean, 0.006);
    }

    [Theory]
    [InlineData("one-link", 1)]
    [InlineData("three-links", 1)]
    [InlineData("two-queues", 1)]
    [InlineData("one-link", 4)]
    [InlineData("three-links", 4)]
    [InlineData("two-queues", 4)]
    public void Tuned_reaches_99_percent_of_the_exact_optimum(string name, int scale)
    {
        var model = Repository.Model(name).Scale(scale);
        var exact = ExactSolver.For(model)!;
        Assert.InRange(exact.RevenueOf(Tuned(model), Eventually.Cancel) / exact.Optimum(Eventually.Cancel), 0.99, 1 + 1e-8);
    }

    [Theory]
    [InlineData(1, 0.93)]
    [InlineData(10, 0.99)]
    [InlineData(50, 0.995)]
    public void Tuned_matches_the_papers_policy_on_six_pools(int scale, double paperShare)
    {
        var model = Repository.Model("six-pools").Scale(scale);
        var paper = Share(FixedPoint.Solve(model, new FixedPointOptions()).Plan);
        Assert.Equal(paperShare, paper, 0.01);
        Assert.InRange(Share(Tuned(model)), paper - 0.0002, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Tuned_is_not_measurably_behind_any_ranking_on_a_generated_model(int seed)
    {
        var outcomes = Comparison.Of(RandomModels.Draw(seed), load: 1, new SimulationOptions { Arrivals = 30_000 }, Job.Quiet).Outcomes;
        var tuned = outcomes.Single(outcome => outcome.Method == Methods.Tuned).Result;
        Assert.All(outcomes, other =>
        {
            var gain = tuned.GainOver(other.Result);
            Assert.True(gain.Mean + gain.HalfWidth >= 0, other.Method);
        });
    }

    [Fact]
    public void Tuned_copes_with_bits_a_second_whose_units_have_no_common_factor()
    {
        var inBits = InBitsWithNoCommonFactor(Repository.Model("abilene-10g"));
        Assert.InRange(Share(Tuned(inBits)), 0.963, 1);
    }

    [Fact]
    public void A_model_too_large_to_simulate_is_tuned_on_a_stand_in()
    {
        var plan = Tuned(Repository.Model("one-link").Scale(100_000_000));
        var forecast = Forecast.Of(plan, seed: 1, Job.Quiet);
        Assert.Equal(2_000_000_000, plan.Model.Pools[0].Capacity);
        Assert.InRange(forecast.StandInScale!.Value, 0, 1e-4);
        Assert.InRange(forecast.Revenue.Mean / forecast.Bound, 0.99, 1);
    }

    [Fact]
    public void Every_method_gives_a_valid_plan_for_odd_models()
    {
        foreach (var model in OddModels())
        {
            foreach (var method in Methods.Rankings)
            {
                var plan = new Planner(model).Plan(method, Job.Quiet).Plan;
                Assert.Equal(method, PlanFile.Read(new SourceFile(method, PlanFile.Write(plan))).Valid().Method);
            }
        }
    }

    [Fact]
    public void One_seed_gives_one_plan()
    {
        var model = RandomModels.Draw(4);
        Assert.Equal(PlanFile.Write(Tuned(model)), PlanFile.Write(Tuned(model)));
        Assert.NotEqual(PlanFile.Write(Tuned(model)), PlanFile.Write(new Planner(model, seed: 2).Plan(Methods.Tuned, Job.Quiet).Plan));
    }

    [Theory]
    [InlineData(Methods.MaxReward, "wide/detour narrow/direct narrow/detour")]
    [InlineData(Methods.PricePerUnit, "wide/detour narrow/direct narrow/detour")]
    [InlineData(Methods.FirstFit, "narrow/direct narrow/detour wide/detour")]
    public void A_simple_ranking_has_its_order_on_three_links(string method, string order) =>
        Assert.Equal(order, Order("three-links", method));

    [Fact]
    public void Min_cost_puts_the_cheapest_first() =>
        Assert.Equal("either/on-left both/one-each either/on-right", Order("two-queues", Methods.MinCost));

    /// <summary>Multiplies capacities and units by a million, then makes each type's units smaller by a different small amount.</summary>
    private static Model InBitsWithNoCommonFactor(Model model)
    {
        const long BitsPerUnit = 1_000_000;
        var pools = model.Pools.Select(pool => pool with { Capacity = pool.Capacity * BitsPerUnit });
        var types = model.RequestTypes.Select((type, position) => type with
        {
            Patterns = [.. type.Patterns.Select(pattern => ToBits(pattern, reduction: (7 * position) + 1))],
        });
        return new Model(pools, types);

        static Pattern ToBits(Pattern pattern, int reduction)
        {
            var uses = pattern.Uses.Select(use => use with { Units = (use.Units * BitsPerUnit) - reduction });
            return pattern with { Uses = [.. uses] };
        }
    }

    /// <summary>Valid models with extreme loads, capacities, costs, rewards or holding times.</summary>
    private static Model[] OddModels()
    {
        var link = Plans.Link(3).Model;
        var type = link.RequestTypes[0];
        var slowPattern = new Pattern("path", [new PoolUnits(0, 1)], HoldingSeconds: 1e9);
        var slowType = type with { Name = "slow", ArrivalRate = 1e-9, Patterns = [slowPattern] };
        return
        [
            link.WithLoad(0),
            link.WithLoad(1e-12),
            link.WithLoad(1e15),
            Plans.Link(0).Model,
            Plans.Path(long.MaxValue, ("link", long.MaxValue)).Model,
            new Model([new Pool("link", 3, Cost: 9)], [type]),
            new Model([.. link.Pools, new Pool("unused", 1)], [type with { Reward = 0 }]),
            new Model(link.Pools, [type with { ArrivalRate = 1000 }, slowType]),
        ];
    }

    /// <summary>Plans an example by a method, and lists the ranking's patterns as "type/pattern".</summary>
    private static string Order(string name, string method)
    {
        var (model, ranking) = new Planner(Repository.Model(name)).Plan(method, Job.Quiet).Plan;
        var patternNames = ranking
            .Where(entry => entry.Pattern is not null)
            .Select(entry => $"{model.RequestTypes[entry.RequestType].Name}/{model.Patterns[entry.Pattern!.Value].Name}");
        return string.Join(' ', patternNames);
    }

    private static Plan Tuned(Model model) => new Planner(model).Plan(Methods.Tuned, Job.Quiet).Plan;

    /// <summary>Simulates a plan on a seed that it was not tuned on, and returns its revenue as a share of the bound.</summary>
    private static double Share(Plan plan)
    {
        var simulator = new Simulator(plan.Model, new SimulationOptions { Seed = 2, Arrivals = 200_000 });
        return simulator.Run(Policies.Of(plan), Job.Quiet).Share.Mean;
    }
}
