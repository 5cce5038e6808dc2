using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Tests backups, ways back and given paths against brute force on small random graphs, by a <see cref="FlowCheck"/>.</summary>
public sealed class FlowPropertyTests
{
    private const int RequestsPerPlan = 8;

    private static readonly string[] Reasons = ["Admitted", "KeptForOthers", "Full", "NoPath"];

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void Without_risk_groups_or_limits_the_cheapest_choice_with_room_is_always_found(bool hasBackup, bool isBidirectional)
    {
        var tally = Tally.OfSeeds(byDefault: 200, (random, tally) =>
        {
            var flows = new RandomFlows(random) { IsHuge = random.Next(5) == 0, InvitesTraps = random.Next(2) == 0 };
            var nodeCount = random.Next(4, 8);
            var plan = flows.Plan(nodeCount, linkCount: nodeCount + random.Next(1, flows.InvitesTraps ? 3 : 7));
            var check = new FlowCheck(plan);
            for (var count = 0; count < RequestsPerPlan; count++)
            {
                var terms = flows.Terms(plan.Model) with { HasBackup = hasBackup, IsBidirectional = isBidirectional };
                if (flows.InvitesTraps && count % 2 == 0)
                {
                    terms = terms with { Source = "n0", Target = $"n{nodeCount - 1}", Bandwidth = 1 };
                }

                var flow = check.Decide(terms, flows.Occupancy(plan.Model));
                Assert.True(flow.Oracle.MustBeCheapest);
                tally.Count($"{flow.Decision.Reason}");
                tally.Count("room near 2^63", flow.HasRoom && terms.Bandwidth > int.MaxValue);
                if (flow.HasRoom)
                {
                    CheckTies(flow, tally);
                    CountHardCases(terms, flow, tally);
                }
            }
        });

        tally.AssertAllReached(atLeast: 3, Reasons);
    }

    [Fact]
    public void With_risk_groups_limits_and_given_paths_every_answer_is_valid_and_is_explained()
    {
        var tally = Tally.OfSeeds(byDefault: 250, (random, tally) =>
        {
            var flows = new RandomFlows(random)
            {
                IsHuge = random.Next(8) == 0,
                RiskGroups = random.Pick(0, 3, 8),
                HasUnevenLatencies = random.Next(2) == 0,
            };
            var nodeCount = random.Next(3, 7);
            var plan = flows.Plan(nodeCount, linkCount: nodeCount + random.Next(5));
            var check = new FlowCheck(plan);
            for (var count = 0; count < RequestsPerPlan; count++)
            {
                var terms = flows.Terms(plan.Model) with { HasBackup = random.Next(2) == 0, IsBidirectional = random.Next(2) == 0 };
                terms = terms with { Limits = flows.Limits(plan.Model, terms) };
                terms = random.Next(3) == 0 ? flows.WithGivenPath(plan.Model, terms) : terms;
                var flow = check.Decide(terms, flows.Occupancy(plan.Model));
                tally.Count($"{flow.Explanation.Cause}");
                tally.Count("a given path above its reward", flow.Decision.Admitted && !flow.Oracle.IsWorthItsPrice(flow.Choice));
                tally.Count("a given path with a backup", terms is { Path: not null, HasBackup: true } && flow.HasRoom);
                tally.Count("a pair by the bounded search", terms.HasBackup && !flow.Oracle.MustBeFound && flow.HasRoom);
            }
        });

        tally.AssertAllReached(atLeast: 3, Enum.GetNames<RouteCause>());
    }

    [Fact]
    public void A_list_of_pools_is_accepted_exactly_if_it_is_a_simple_path_between_the_ends()
    {
        var tally = Tally.OfSeeds(byDefault: 150, (random, tally) =>
        {
            var flows = new RandomFlows(random);
            var model = flows.Plan(nodeCount: 4, linkCount: 5).Model;
            var nodes = model.Graph.Nodes;
            var allPaths = nodes.SelectMany(from => nodes.Remove(from).SelectMany(to => SimplePaths.Between(model, from, to))).ToList();
            string[] names = ["unknown", .. model.Pools.Select(pool => pool.Name)];
            for (var count = 0; count < 30; count++)
            {
                var pools = random.GetItems(names, random.Next(1, 4));
                var terms = flows.Terms(model) with { Path = new GivenPath([.. pools]) };
                terms = terms with { Source = random.Pick("", terms.Source), Target = random.Pick("", terms.Target) };
                var matches = allPaths.FindAll(path => path.Select(hop => model.Pools[hop.Pool].Name).SequenceEqual(pools)
                    && (terms.Source.Length == 0 || path[0].From == terms.Source)
                    && (terms.Target.Length == 0 || path[^1].To == terms.Target));

                var resolved = ResolvedPath.Resolve(model.Graph, terms);

                Assert.Equal(matches.Count > 0, resolved.Fault is null);
                tally.Count(resolved.Fault?.Kind.ToString() ?? "a path");
                if (resolved.Fault is null)
                {
                    var path = SimplePaths.Of(model, resolved.Arcs);
                    Assert.Contains(matches, path.SequenceEqual);
                    Assert.Equal((path[0].From, path[^1].To), (resolved.Terms.Source, resolved.Terms.Target));
                }
            }
        });

        tally.AssertAllReached(atLeast: 10, "a path", "UnknownPool", "Gap", "Loop", "WrongTarget");
    }

    /// <summary>Of equal choices the one with fewer hops wins. Only prices of zero are sure to be equal in floating point too.</summary>
    private static void CheckTies(CheckedFlow flow, Tally tally)
    {
        var oracle = flow.Oracle;
        Assert.True(FlowOracle.IsAtMost(oracle.PriceOf(flow.Choice[..1]), oracle.PriceOf(flow.Choice[^1..])), "The backup is cheaper.");
        if (flow.LeastPrice == 0)
        {
            var free = oracle.ListCheapestWays().ToHashSet();
            var hopCounts = oracle.ListChoices().Where(choice => choice.All(free.Contains)).Select(Way.CountHops).ToList();
            Assert.Equal(hopCounts.Min(), Way.CountHops(flow.Choice));
            tally.Count("a tie that hops decide", hopCounts.Min() < hopCounts.Max());
        }
    }

    private static void CountHardCases(RouteTerms terms, CheckedFlow flow, Tally tally)
    {
        if (terms.IsBidirectional)
        {
            var crossings = flow.Choice[0].Hops.CountBy(hop => hop.Pool).ToList();
            tally.Count("both ways in one pool", crossings.Exists(pool => pool.Value == 2));
            tally.Count("each way in its own pool", crossings.Exists(pool => pool.Value == 1));
        }

        if (terms.HasBackup)
        {
            var cheapest = flow.Oracle.ListCheapestWays().ToHashSet();
            var isTrap = !flow.Oracle.ListChoices().Any(choice => cheapest.Contains(choice[0]));
            tally.Count("a trap, where no cheapest path leaves a second", isTrap);
        }
    }
}
