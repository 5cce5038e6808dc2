using AdmissionControl.Core;

namespace AdmissionControl.Tests.Core;

public sealed class DecisionRuleTests
{
    /// <summary>Example 1 of the preprint: both types can use pool 1, and the second type outranks the first there.</summary>
    [Theory]
    [InlineData(0, "1", "3")]
    [InlineData(1, "2", "3")]
    [InlineData(2, "2", null)]
    public void Example_1_gives_its_action_vectors(int leasesOfPattern1, string first, string? second)
    {
        var model = new Model(
            [new Pool("1", 2), new Pool("2", 2)],
            [
                new RequestType("1", 1, 1, 1, [new Pattern("1", [new(0, 1)], 1), new Pattern("2", [new(1, 1)], 1)]),
                new RequestType("2", 1, 1, 1, [new Pattern("3", [new(0, 1)], 1)]),
            ]);
        int[] order = [2, 0, 1];
        var rule = new DecisionRule(
            new Plan(model, [.. order.Select(pattern => new RankingEntry(model.TypeOf(pattern), pattern) { Reserves = true })]));
        var occupancy = new Occupancy(model);
        for (var lease = 0; lease < leasesOfPattern1; lease++)
        {
            occupancy.Take(0);
        }

        Assert.Equal((first, second), (Action(0), Action(1)));

        string? Action(int type)
        {
            var decision = rule.Decide(type, occupancy);
            if (!decision.Admitted)
            {
                return null;
            }

            return model.Patterns[decision.Pattern].Name;
        }
    }

    [Fact]
    public void Answers_as_the_literal_algorithm_on_random_models_plans_and_histories()
    {
        HashSet<DecisionReason> reasons = [];
        for (var seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            var plan = Plans.RandomPlan(random);
            var rule = new DecisionRule(plan);
            var occupancy = new Occupancy(plan.Model);
            List<int> leases = [];
            for (var step = 0; step < 60; step++)
            {
                var type = random.Next(plan.Model.RequestTypes.Length);
                var decision = rule.Decide(type, occupancy);
                Assert.True(LiteralAlgorithm2(plan, leases, type) == decision.Pattern, $"seed {seed}, step {step}");
                reasons.Add(decision.Reason);
                if (decision.Admitted)
                {
                    occupancy.Take(decision.Pattern);
                    leases.Add(decision.Pattern);
                }

                if (leases.Count > 0 && random.Next(3) == 0)
                {
                    var leaving = random.Next(leases.Count);
                    occupancy.Return(leases[leaving]);
                    leases.RemoveAt(leaving);
                }
            }
        }

        // Only a request by its ends can have no path.
        Assert.Equal(Enum.GetValues<DecisionReason>().Except([DecisionReason.NoPath]), reasons.Order());
    }

    [Fact]
    public void A_block_says_why()
    {
        var link = Plans.Link(2);
        Assert.Equal(DecisionReason.Full, ReasonOf(Plans.Link(0)));
        Assert.Equal(DecisionReason.KeptForOthers, ReasonOf(link with { Ranking = [new(0, 0) { Headroom = [new(0, 2)] }] }));
        Assert.Equal(DecisionReason.NotWorthIt, ReasonOf(link with { Ranking = [new(0, null), new(0, 0)] }));
    }

    [Fact]
    public void Units_and_headroom_that_add_up_past_64_bits_do_not_wrap()
    {
        var plan = Plans.Path(long.MaxValue, ("link", long.MaxValue));
        Assert.Equal(DecisionReason.Admitted, ReasonOf(plan));
        Assert.Equal(DecisionReason.KeptForOthers, ReasonOf(plan with { Ranking = [new(0, 0) { Headroom = [new(0, long.MaxValue)] }] }));
    }

    [Fact]
    public void A_decision_allocates_nothing()
    {
        var plan = Plans.InFileOrder(Repository.Model("abilene-10g"));
        var rule = new DecisionRule(plan with { Ranking = [.. plan.Ranking.Select(entry => entry with { Reserves = true })] });
        var occupancy = new Occupancy(plan.Model);
        Assert.True(rule.Decide(0, occupancy).Admitted);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var arrival = 0; arrival < 3000; arrival++)
        {
            if (rule.Decide(arrival % plan.Model.RequestTypes.Length, occupancy) is { Admitted: true } decision)
            {
                occupancy.Take(decision.Pattern);
            }
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static DecisionReason ReasonOf(Plan plan) => new DecisionRule(plan).Decide(0, new Occupancy(plan.Model)).Reason;

    /// <summary>The rule as docs/concepts/decisions.md words it, with no optimisation. It is the oracle for the real one.</summary>
    /// <param name="leases">The pattern of each live lease.</param>
    /// <param name="arriving">The type of the request to decide.</param>
    /// <returns>The chosen pattern, or -1 if the request is blocked.</returns>
    private static int LiteralAlgorithm2(Plan plan, List<int> leases, int arriving)
    {
        var model = plan.Model;
        var reserved = new long[model.Pools.Length];
        HashSet<int> served = [];
        foreach (var entry in plan.Ranking)
        {
            if (served.Contains(entry.RequestType))
            {
                continue;
            }

            var state = leases.Count(lease => lease == entry.Pattern);
            var isInRange = state >= entry.MinState && state <= entry.MaxState;
            var uses = entry.Pattern is { } pattern ? model.Patterns[pattern].Uses : [];
            if (!isInRange || !uses.All(use => Fits(entry, use)))
            {
                continue;
            }

            if (entry.RequestType == arriving)
            {
                return entry.Pattern ?? -1;
            }

            served.Add(entry.RequestType);
            if (entry.Reserves)
            {
                foreach (var use in uses)
                {
                    reserved[use.Pool] += use.Units;
                }
            }
        }

        return -1;

        bool Fits(RankingEntry entry, PoolUnits use)
        {
            var needed = Used(use.Pool) + reserved[use.Pool] + use.Units;
            var allowed = model.Pools[use.Pool].Capacity - entry.HeadroomIn(use.Pool);
            return needed <= allowed;
        }

        long Used(int pool)
        {
            var uses = leases.SelectMany(lease => model.Patterns[lease].Uses);
            return uses.Where(use => use.Pool == pool).Sum(use => use.Units);
        }
    }
}
