using AdmissionControl.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Core;

/// <summary>What a ledger measures of the requests by their ends.</summary>
public sealed class LedgerMeterTests
{
    [Fact]
    public void A_class_counts_its_decisions_and_the_time_for_which_units_are_held()
    {
        var driver = new LedgerDriver(Triangle()) { TtlMs = 4000 };
        var terms = new RouteTerms("a", "c", 60, "bulk");
        var released = driver.Route(terms, "id");
        var revoked = driver.Route(20, "bulk");
        driver.Route(5, "bulk");
        driver.Route(terms, "id");
        driver.Route(61, "bulk");
        driver.Route(101, "bulk");
        driver.Route(1, "unknown");

        driver.NowMs = 2000;
        driver.Release(released);
        driver.Ledger.Revoke(revoked.Lease!.Value.Id, driver.NowMs);
        driver.Ledger.Sweep(nowMs: 4000);

        var counts = driver.Ledger.CountsByClass(nowMs: 10_000);
        Assert.Equal(new ClassCounts { Name = "gold", Seconds = 10 }, counts[0]);
        Assert.Equal(new("bulk", 10, Admitted: 3, Full: 1, KeptForOthers: 0, NoPath: 1, Ended: 2, EndedUnits: 65, 180), counts[1]);

        var arrivals = driver.Ledger.RouteArrivals();
        Assert.Equal([new(5, 1, 5), new(20, 1, 20), new(60, 2, 121)], arrivals.SizesOf(1));
        Assert.Equal([new DemandCounts("a", "c", 4, 146)], arrivals.DemandsOf(1));
        Assert.Empty(arrivals.DemandsOf(0));
    }

    [Fact]
    public void Counts_follow_classes_and_nodes_by_name_and_a_copy_does_not_change()
    {
        var driver = new LedgerDriver(Triangle());
        driver.Route(2, "bulk");
        driver.Route(new RouteTerms("a", "b", 1, "bulk"));
        var before = driver.Ledger.RouteArrivals();

        driver.NowMs = 1000;
        var model = Of(Arc("c", "d", 9), Arc("a", "c", 9)).Model;
        RouteClass[] classes = [new("bulk", [new SizeShare(1, 1)]), new("new", [new SizeShare(1, 1)])];
        driver.Swap(new Plan(model.WithRouting(new Routing { Classes = [.. classes] }), Ranking: []));
        driver.Route(3, "bulk");

        var counts = driver.Ledger.CountsByClass(nowMs: 2000);
        Assert.Equal(new ClassCounts { Name = "bulk", Seconds = 2, Admitted = 3, UnitSeconds = 9 }, counts[0]);
        Assert.Equal(new ClassCounts { Name = "new", Seconds = 1 }, counts[1]);
        Assert.Equal([new DemandCounts("a", "c", 2, 5)], driver.Ledger.RouteArrivals().DemandsOf(0));
        Assert.Equal([new("a", "c", 1, 2), new("a", "b", 1, 1)], before.DemandsOf(1));
    }

    [Fact]
    public void Each_bandwidth_has_one_range_which_is_at_most_an_eighth_as_wide_as_its_start()
    {
        for (var range = 1; range < SizeRanges.Count; range++)
        {
            var start = SizeRanges.StartOf(range);
            var last = range + 1 < SizeRanges.Count ? SizeRanges.StartOf(range + 1) - 1 : long.MaxValue;

            Assert.Equal((range, range), (SizeRanges.PositionOf(start), SizeRanges.PositionOf(last)));
            Assert.InRange(last - start + 1, 1, Math.Max(1, start / 8));
        }

        Assert.Equal(1, SizeRanges.StartOf(1));
    }

    [Fact]
    public void Pairs_past_the_limit_are_left_out_until_a_swap_makes_room()
    {
        const int Nodes = 320;
        var meter = new RouteMeter(CreateChain("old", Nodes));
        for (var pair = 0; pair < Nodes * Nodes; pair++)
        {
            meter.CountDecision(new RouteRequest(pair / Nodes, pair % Nodes, Bandwidth: 1, Class: 0), DecisionReason.Full);
        }

        Assert.Equal(DemandTable.MaxDemands, meter.CopyArrivals().DemandsOf(0).Count());
        Assert.Equal(Nodes * Nodes, meter.CopyArrivals().SizesOf(0).Single().Arrivals);

        meter.Serve(CreateChain("new", 2), hasLostNodes: true, nowMs: 0);
        meter.CountDecision(new RouteRequest(0, 1, Bandwidth: 7, Class: 0), DecisionReason.Full);
        Assert.Equal([new DemandCounts("new0", "new1", 1, 7)], meter.CopyArrivals().DemandsOf(0));
    }

    private static Model CreateChain(string prefix, int nodes) =>
        Of(Enumerable.Range(1, nodes - 1).Select(node => Arc($"{prefix}{node - 1}", $"{prefix}{node}", 1))).Model;
}
