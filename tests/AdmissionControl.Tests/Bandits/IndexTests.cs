using AdmissionControl.Bandits;

namespace AdmissionControl.Tests.Bandits;

/// <summary>
/// Checks Whittle, Gittins and Klimov indices against known values and against brute force. The first three competitors are
/// well-known examples, and their expected values come from an independent prototype.
/// </summary>
public sealed class IndexTests
{
    [Fact]
    public void The_circulant_competitor_has_its_known_indices()
    {
        double[] rewards = [-1, 0, 0, 1];
        var down = new Dynamics(rewards, [[.5, 0, 0, .5], [.5, .5, 0, 0], [0, .5, .5, 0], [0, 0, .5, .5]]);
        var up = new Dynamics(rewards, [[.5, .5, 0, 0], [0, .5, .5, 0], [0, 0, .5, .5], [.5, 0, 0, .5]]);
        AssertClose([-0.5, 0.5, 1, -1], Indexing.Of(new Competitor("c", down, up), 1).Indices, 1e-9);
    }

    [Fact]
    public void The_restarting_competitor_has_its_known_indices()
    {
        var climb = new Dynamics(
            [.. Enumerable.Range(1, 5).Select(power => Math.Pow(0.9, power))],
            [[.1, .9, 0, 0, 0], [.1, 0, .9, 0, 0], [.1, 0, 0, .9, 0], [.1, 0, 0, 0, .9], [.1, 0, 0, 0, .9]]);
        var restart = new Dynamics(new double[5], Contests.Moves(5, _ => 0));
        AssertClose([-0.9, -0.729, -0.50949, -0.2587869, 0.0098926], Indexing.Of(new Competitor("c", climb, restart), 1).Indices, 1e-7);
    }

    [Fact]
    public void The_state_that_is_not_indexable_is_named_with_its_two_charges()
    {
        var passive = new Dynamics([0, 0, 0], [[.005, .793, .202], [.027, .558, .415], [.736, .249, .015]]);
        var active = new Dynamics([.699, .362, .715], [[.718, .254, .028], [.347, .097, .556], [.015, .956, .029]]);
        var reversal = Indexing.Of(new Competitor("c", passive, active), 1).Reversal!;
        Assert.Equal(2, reversal.State);
        AssertClose([0.41558, 0.66033], [reversal.PassiveFrom, reversal.ActiveAgainFrom], 1e-5);
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0.95, 1)]
    [InlineData(1, 1)]
    public void Indices_and_reversals_agree_with_an_enumeration_of_all_policies(double discount, int fewestReversals)
    {
        var reversals = 0;
        for (var seed = 0; seed < 1500; seed++)
        {
            var maxSkew = discount < 1 ? 9 : 5;
            var competitor = Contests.Restless(new Random(seed), states: 2 + (seed % 4), skew: 1 + (seed % maxSkew));
            var indexing = Indexing.Of(competitor, discount);
            var policies = new AllPolicies(competitor, discount);

            if (indexing.Reversal is { } reversal)
            {
                var (state, passiveFrom, activeAgainFrom) = reversal;
                Assert.False(policies.IsActiveAt(passiveFrom + 1e-5, state), $"seed {seed}");
                Assert.True(policies.IsActiveAt(activeAgainFrom + 1e-5, state), $"seed {seed}");
                reversals++;
            }
            else
            {
                AssertOptimal(indexing.Indices, policies, seed);
            }
        }

        Assert.InRange(reversals, fewestReversals, 150);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    [InlineData(0.99)]
    public void Gittins_indices_with_passive_rewards_agree_with_Whittles_and_with_the_enumeration(double discount)
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var competitor = Contests.Frozen(new Random(seed), 1 + (seed % 6));
            var indices = Gittins.Indices(competitor, discount);
            AssertClose(Whittle.Of(competitor, discount).Indices, indices, 1e-8);
            AssertOptimal(indices, new AllPolicies(competitor, discount), seed);
        }
    }

    [Fact]
    public void Under_the_average_a_frozen_competitor_has_the_limit_of_its_discounted_indices()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var frozen = Contests.Frozen(new Random(seed), 4);
            var competitor = frozen with { Passive = frozen.Passive with { Rewards = [2, 2, 2, 2] } };
            var exact = Indexing.Of(competitor, 1);
            var limit = Whittle.Of(competitor, 1);
            Assert.Equal((false, true), (exact.IsLimit, limit.IsLimit));
            AssertClose(exact.Indices, limit.Indices, 1e-4);
        }
    }

    [Fact]
    public void A_step_that_changes_the_average_for_ever_is_worth_any_charge()
    {
        var stay = new Dynamics([0, 1], Contests.Moves(2, state => state));
        var climb = new Dynamics([0, 1], Contests.Moves(2, _ => 1));
        var indices = Indexing.Of(new Competitor("c", stay, climb), 1).Indices;
        Assert.Equal([double.PositiveInfinity, 0], indices.Select(index => Math.Round(index, 6)));
    }

    [Fact]
    public void Without_feedback_Klimovs_priorities_are_the_c_mu_rule()
    {
        JobClass[] queue = [new("a", 3, 2, [0, 0]), new("b", 1, 0.25, [0, 0])];
        Assert.Equal([1.5, 4], queue.Select(Klimov.CMu));
        Assert.Equal([1.5, 4], Klimov.Indices(queue));
    }

    [Fact]
    public void Klimovs_priority_is_the_best_rate_at_which_any_set_of_classes_removes_cost()
    {
        const int Classes = 5;
        for (var seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            var routing = Contests.Restless(random, Classes, skew: 3).Active.Transitions;
            var queue = Array.ConvertAll(routing, row => CreateJobClass(random, row));

            var best = Enumerable.Range(0, Classes).Select(job => FindBestRemovalRate(queue, job));
            AssertClose([.. best], Klimov.Indices(queue), 1e-8);
        }
    }

    /// <summary>The tolerance is absolute for expected values of magnitude up to 1, and relative for larger ones.</summary>
    internal static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) <= tolerance * Math.Max(1, Math.Abs(one)));

    // The best policy can change only at an index, so checking just below and just above each index covers every charge.
    private static void AssertOptimal(double[] indices, AllPolicies policies, int seed)
    {
        foreach (var charge in indices.SelectMany(index => new[] { index - 1e-5, index + 1e-5 }))
        {
            foreach (var (state, index) in indices.Index())
            {
                var shouldBeActive = index > charge;
                Assert.True(policies.IsActiveAt(charge, state) == shouldBeActive, $"seed {seed}");
            }
        }
    }

    // A served job leaves with probability 0.3, and otherwise follows the routing probabilities.
    private static JobClass CreateJobClass(Random random, double[] routing)
    {
        var holdingCost = random.NextDouble();
        var serviceTime = 0.1 + random.NextDouble();
        var next = Array.ConvertAll(routing, probability => 0.7 * probability);
        return new JobClass("job", holdingCost, serviceTime, next);
    }

    private static double FindBestRemovalRate(JobClass[] queue, int firstClass)
    {
        var classMasks = Enumerable.Range(0, 1 << queue.Length);
        return classMasks.Max(mask => ComputeRemovalRate(queue, firstClass, mask));
    }

    // Returns the holding cost removed per unit of time by serving one job, and continuing while its class is in the bit mask.
    private static double ComputeRemovalRate(JobClass[] queue, int firstClass, int classMask)
    {
        // After this many services, the probability that the job is still there is negligible.
        const int Services = 80;

        // The probability that the job is about to be served in each class.
        var inService = new double[queue.Length];
        inService[firstClass] = 1;

        var time = 0.0;
        var remainingCost = 0.0;
        for (var service = 0; service < Services; service++)
        {
            time += inService.Zip(queue, (probability, job) => probability * job.ServiceTime).Sum();

            var nextInService = new double[queue.Length];
            for (var to = 0; to < queue.Length; to++)
            {
                var joining = inService.Zip(queue, (probability, job) => probability * job.Next[to]).Sum();
                var isServedAgain = ((classMask >> to) & 1) == 1;
                if (isServedAgain)
                {
                    nextInService[to] = joining;
                }
                else
                {
                    remainingCost += joining * queue[to].HoldingCost;
                }
            }

            inService = nextInService;
        }

        return (queue[firstClass].HoldingCost - remainingCost) / time;
    }
}
