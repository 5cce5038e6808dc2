using AdmissionControl.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Core;

/// <summary>The leases of requests by their ends, and the hops of request types.</summary>
public sealed class LedgerRouteTests
{
    [Fact]
    public void A_refusal_charges_no_pool()
    {
        var driver = new LedgerDriver(Of(Arc("a", "b", 10), Arc("b", "c", 1)));
        driver.Route(1);

        Assert.All(Enumerable.Range(0, 100).Select(_ => driver.Route(1)), result => Assert.Equal(DecisionReason.Full, result.Reason));

        Assert.Equal([new("a>b", 10, 1), new("b>c", 1, 1)], driver.Ledger.Pools());
    }

    [Fact]
    public void A_path_that_lacks_room_in_its_last_pool_takes_nothing_in_the_others()
    {
        var plan = PreparedPlan.CreateFirst(Of(Arc("a", "b", 10), Arc("b", "c", 1)), version: 1, new LeaseTable());

        Assert.False(plan.TryTakePath([0, 1], bandwidth: 2));
        Assert.False(plan.TryTakePath([0, 0], bandwidth: 6));

        Assert.Equal([new("a>b", 10, 0), new("b>c", 1, 0)], plan.GetPoolStates());
    }

    [Fact]
    public void Bandwidths_near_the_largest_number_are_counted_exactly()
    {
        var driver = new LedgerDriver(Of(Arc("a", "c", long.MaxValue), Arc("a", "b", long.MaxValue), Arc("b", "c", long.MaxValue)));
        DecideResult[] grants = [driver.Route(long.MaxValue), driver.Route(long.MaxValue - 1), driver.Route(1)];
        Assert.Equal(DecisionReason.Full, driver.Route(1).Reason);
        Assert.Equal(DecisionReason.Full, driver.Route(long.MaxValue).Reason);

        driver.Swap(Of(Arc("a", "c", 1)));
        Assert.Equal(DecisionReason.Full, driver.Route(1).Reason);
        Assert.All(driver.Ledger.Pools(), pool => Assert.Equal(long.MaxValue, pool.Used));

        driver.NowMs = 1000;
        Assert.All(grants, grant => Assert.True(driver.Release(grant)));
        Assert.Equal([new("a>c", 1, 0)], driver.Ledger.Pools());
        Assert.Equal(2.0 * long.MaxValue, driver.Ledger.CountsByClass(nowMs: 5000)[0].UnitSeconds);
    }

    [Fact]
    public void A_pool_that_leaves_and_comes_back_elsewhere_still_counts_its_old_leases()
    {
        var driver = new LedgerDriver(Of(Arc("a", "c", 4)));
        var lease = driver.Route(3);
        driver.Swap(Plans.Link(1));
        Assert.Equal([new("link", 1, 0), new("a>c", 0, 3)], driver.Ledger.Pools());

        // An override of a pool that has left the model does not bring it back.
        driver.Ledger.SetCapacity("a>c", 4);
        Assert.Equal(0, driver.Ledger.Pools()[1].Capacity);

        driver.Swap(Of(Arc("c", "a", 9), Arc("a", "c", 4)));
        Assert.Equal(DecisionReason.Full, driver.Route(2).Reason);
        Assert.True(driver.Release(lease));
        Assert.Equal([new("c>a", 9, 0), new("a>c", 4, 0)], driver.Ledger.Pools());
    }

    [Fact]
    public void A_closed_pool_is_routed_around()
    {
        var driver = new LedgerDriver(Triangle());

        driver.Ledger.SetCapacity("a>c", 0);
        Assert.Equal("a>b b>c", PathOf(driver.Route(1)));

        driver.Ledger.SetCapacity("b>c", 0);
        Assert.Equal(DecisionReason.NoPath, driver.Route(1).Reason);
    }

    [Fact]
    public void A_request_past_the_limit_on_leases_takes_nothing()
    {
        var driver = new LedgerDriver(Of(Arc("a", "c", 9)), new LedgerLimits { MaxLiveLeases = 1 });
        driver.Route(1);

        Assert.Equal(DecideOutcome.TooManyLeases, driver.Route(1).Outcome);
        Assert.Equal(1, driver.Ledger.Pools()[0].Used);
    }

    [Fact]
    public void A_request_that_named_no_class_can_be_repeated_after_another_class_has_become_the_first()
    {
        var driver = new LedgerDriver(Triangle());
        var terms = new RouteTerms("a", "c", 1);
        var first = driver.Route(terms, "implied");
        driver.Route(terms with { Class = "gold" }, "named");
        Assert.Equal(DecideOutcome.Repeated, driver.Route(terms, "named").Outcome);

        driver.Swap(Parse(TriangleJson().Replace("gold", "silver")));

        Assert.Equal(first with { Outcome = DecideOutcome.Repeated }, driver.Route(terms, "implied"));
        Assert.Equal(DecideOutcome.RequestIdConflict, driver.Route(terms with { Class = "silver" }, "implied").Outcome);
        Assert.Equal(DecideOutcome.RequestIdConflict, driver.Route(terms, "named").Outcome);
    }

    [Fact]
    public void Leases_share_their_hops_and_names_across_swaps_that_leave_those_alone()
    {
        var driver = new LedgerDriver(Triangle());
        var first = driver.Route(new RouteTerms(new string('a', 1), "c", 1)).Lease!.Value.Grant;
        var second = driver.Route(new RouteTerms(new string('a', 1), "c", 1)).Lease!.Value.Grant;
        var typed = driver.Decide().Lease!.Value.Grant;
        Assert.Same(first.Route!.Source, second.Route!.Source);

        driver.Swap(Triangle());
        Assert.Same(first.Hops[0], driver.Route(1).Lease!.Value.Grant.Hops[0]);
        Assert.Same(typed, driver.Decide().Lease!.Value.Grant);

        driver.Swap(Parse(TriangleJson().Replace("\"port\": \"2\"", "\"port\": \"3\"")));
        Assert.Equal("3", driver.Decide().Lease!.Value.Grant.Hops[0].Attributes[0].Value);
        Assert.Equal("2", typed.Hops[0].Attributes[0].Value);
    }

    /// <param name="pools">In the order of the pattern's uses. "a>b" is one-way, "a=b" is two-way, and "cpu" has no ends.</param>
    [Theory]
    [InlineData("a>b", "a>b")]
    [InlineData("c>d a>b b>c", "a>b b>c c>d")]
    [InlineData("c=b a>b d=c", "a>b b>c c>d")]
    [InlineData("a=b c>b", "c>b b>a")]
    [InlineData("a=b", "a>b")]
    [InlineData("a=b b=c", "a>b b>c")]
    [InlineData("b=c a=b", "c>b b>a")]
    [InlineData("a>b c>b", "")]
    [InlineData("a>b c>d", "")]
    [InlineData("a>b b>a", "")]
    [InlineData("a>b b>c b>d", "")]
    [InlineData("a>b b>c c>a", "")]
    [InlineData("a>b c>d d>c", "")]
    [InlineData("a>b b>c c>b b>d", "")]
    [InlineData("a>b cpu", "")]
    public void A_pattern_has_hops_if_its_pools_form_one_path(string pools, string path)
    {
        var plan = Plans.Path(1, [.. pools.Split(' ').Select(name => (name, 1L))]);
        var withEnds = plan.Model.Pools.Select(pool => pool with { Ends = ParseEnds(pool.Name) });

        var driver = new LedgerDriver(plan with { Model = plan.Model.WithPools(withEnds) });

        Assert.Equal(path, PathOf(driver.Decide()));
    }

    [Fact]
    public void A_typed_decision_and_a_routed_block_allocate_nothing()
    {
        var driver = new LedgerDriver(Triangle());
        var tooWide = new RouteTerms("a", "c", 100);
        driver.Decide();
        MeasureRound();

        Assert.Equal(0, MeasureRound());

        long MeasureRound()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            driver.Release(driver.Decide());
            driver.Route(tooWide);
            driver.Ledger.ClearRecords();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private static PoolEnds? ParseEnds(string name)
    {
        if (name.Split('>', '=') is not [var from, var to])
        {
            return null;
        }

        return new PoolEnds(from, to, name) { TwoWay = name.Contains('=') };
    }

    private static string PathOf(DecideResult result) =>
        string.Join(' ', result.Lease!.Value.Grant.Hops.Select(hop => $"{hop.From}>{hop.To}"));
}
