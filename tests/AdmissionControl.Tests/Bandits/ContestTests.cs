using AdmissionControl.Bandits;

namespace AdmissionControl.Tests.Bandits;

/// <summary>Checks the bounds, the optimum and the rules of a contest against one another, on seeded random contests.</summary>
public sealed class ContestTests
{
    private const double Tolerance = 1e-6;

    [Theory]
    [InlineData(0.5, false, false)]
    [InlineData(0.95, false, false)]
    [InlineData(1, false, false)]
    [InlineData(0.9, true, false)]
    [InlineData(0.9, false, true)]
    [InlineData(1, false, true)]
    public void Rules_the_optimum_and_the_two_bounds_come_in_that_order(double discount, bool mayIdle, bool sizes)
    {
        var timesSecondIsTighter = 0;
        var lead = 0.0;
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new Random(seed);
            var contest = Contests.Random(random, 2 + (seed % 3), 3, 1 + (seed % 2), discount) with { MayIdle = mayIdle };
            if (sizes)
            {
                contest = WithRandomSizesAndStarts(contest, random);
            }

            var evaluation = Evaluate(contest);
            var (first, second, optimum) = RequireBounds(evaluation);
            Assert.InRange(optimum, evaluation.Rules.Max(rule => rule.Value) - Tolerance, second + Tolerance);
            Assert.InRange(second, optimum - Tolerance, first + Tolerance);

            if (second < first - 1e-4)
            {
                timesSecondIsTighter++;
            }

            lead += ValueOf(evaluation, "primal-dual") - ValueOf(evaluation, "greedy");
        }

        Assert.InRange(timesSecondIsTighter, 5, 25);
        Assert.True(lead > 0, $"the heuristic trails the greedy rule by {-lead}");
    }

    [Fact]
    public void With_two_competitors_the_second_order_is_exact()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var discount = seed % 2 == 0 ? 0.9 : 1;
            var contest = Contests.Random(new Random(seed), competitors: 2, states: 4, capacity: 1, discount);
            var (_, second, optimum) = RequireBounds(Evaluate(contest));
            Assert.Equal(optimum, second, Tolerance);
        }
    }

    [Fact]
    public void The_Gittins_rule_is_optimal_for_frozen_competitors_and_the_greedy_rule_is_not()
    {
        var greedyLoses = 0;
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            var evaluation = AssertOptimalBy(Optimality.Frozen, [.. Enumerable.Range(0, 3).Select(_ => Contests.Frozen(random, 4))]);
            if (ValueOf(evaluation, "greedy") < evaluation.Bounds.Optimum - 1e-3)
            {
                greedyLoses++;
            }
        }

        Assert.InRange(greedyLoses, 15, 30);
    }

    [Fact]
    public void The_index_rule_is_optimal_where_one_competitor_dominates()
    {
        var random = new Random(1);
        var ordinary = Contests.Restless(new Random(2), 3);
        var raisedRewards = Array.ConvertAll(ordinary.Active.Rewards, reward => reward + 5);
        var dominant = ordinary with { Active = ordinary.Active with { Rewards = raisedRewards } };

        AssertOptimalBy(Optimality.Dominant, [Contests.Restless(random, 3), dominant, Contests.Restless(random, 3)]);
    }

    [Fact]
    public void The_index_rule_is_optimal_where_resting_restores_the_best_state()
    {
        var random = new Random(0);
        for (var round = 0; round < 20; round++)
        {
            AssertOptimalBy(Optimality.Reinitialising, [.. Enumerable.Range(0, 3).Select(_ => CreateReinitialising(random))]);
        }
    }

    [Fact]
    public void No_condition_is_claimed_for_other_competitors_or_for_two_at_a_time()
    {
        var random = new Random(3);
        Assert.Empty(Evaluate(Contests.Random(random, 4, 4, 1, 0.9)).Conditions);
        Assert.Empty(Evaluate(new Contest([.. Enumerable.Range(0, 3).Select(_ => Contests.Frozen(random, 3))], 2, 0.9)).Conditions);
    }

    [Fact]
    public void Price_per_demand_prefers_two_small_competitors_to_a_large_one_that_is_worth_more_than_either()
    {
        var large = CreateSingleState(reward: 3, size: 2);
        var small = CreateSingleState(reward: 2, size: 1);
        var evaluation = Evaluate(new Contest([large, small, small], Capacity: 2, Discount: 1));
        Assert.Equal((3, 4, 4), (ValueOf(evaluation, "index"), ValueOf(evaluation, "price-per-demand"), evaluation.Bounds.Optimum));
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(1)]
    public void A_contest_too_large_to_solve_is_simulated(double discount)
    {
        // With room for all, each competitor is a contest of its own.
        var contest = Contests.Random(new Random(1), competitors: 12, states: 6, capacity: 12, discount);
        var exact = contest.Competitors.Sum(competitor => Evaluate(new Contest([competitor], 1, discount)).Bounds.Optimum!.Value);
        Assert.Null(JointChain.Of(contest));
        var (mean, halfWidth) = ContestSimulator.Estimate(contest, PriorityRule.Greedy(contest), Eventually.Cancel);
        Assert.InRange(halfWidth, 1e-9, 0.01 * exact);
        Assert.Equal(exact, mean, 2 * halfWidth);
    }

    // The capacity is drawn again too, to suit the new sizes.
    private static Contest WithRandomSizesAndStarts(Contest contest, Random random)
    {
        var competitors = new List<Competitor>();
        foreach (var competitor in contest.Competitors)
        {
            competitors.Add(competitor with { Size = random.Next(1, 4), Start = random.Next(3) });
        }

        return contest with { Competitors = competitors, Capacity = random.Next(2, 5) };
    }

    // The competitor earns the most in state 0, and returns there whenever it is passive.
    private static Competitor CreateReinitialising(Random random)
    {
        var passive = new Dynamics([0, 0, 0], Contests.Moves(3, _ => 0));
        var activeTransitions = Contests.Restless(random, 3).Active.Transitions;
        double[] activeRewards = [0.6 + random.NextDouble(), random.NextDouble() / 2, 0];
        return new Competitor("tiring", passive, new Dynamics(activeRewards, activeTransitions));
    }

    private static Competitor CreateSingleState(double reward, int size)
    {
        var passive = new Dynamics(Rewards: [0], Transitions: [[1]]);
        var active = new Dynamics(Rewards: [reward], Transitions: [[1]]);
        return new Competitor("steady", passive, active, size);
    }

    private static Evaluation AssertOptimalBy(string condition, Competitor[] competitors)
    {
        var evaluation = Evaluate(new Contest(competitors, Capacity: 1, Discount: 0.9));
        Assert.Contains(condition, evaluation.Conditions);
        Assert.Equal(evaluation.Bounds.Optimum!.Value, ValueOf(evaluation, "index"), Tolerance);
        return evaluation;
    }

    private static Evaluation Evaluate(Contest contest) => new(contest, Eventually.Cancel);

    private static KnownBounds RequireBounds(Evaluation evaluation)
    {
        var bounds = evaluation.Bounds;
        return new KnownBounds(bounds.FirstOrder!.Value, bounds.SecondOrder!.Value, bounds.Optimum!.Value);
    }

    private static double ValueOf(Evaluation evaluation, string rule) => evaluation.Rules.Single(each => each.Rule == rule).Value;

    /// <summary>The bounds of a contest that is small enough to have all three.</summary>
    private sealed record KnownBounds(double FirstOrder, double SecondOrder, double Optimum);
}
