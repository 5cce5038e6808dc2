using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Tests.RoutedApi;
using Grpc.Core;
using static AdmissionControl.Tests.RoutedPlans;
using RouteCause = Admission.V1.RouteCause;

namespace AdmissionControl.Tests.Modifying;

/// <summary>Requests with a backup or a way back, through a real server.</summary>
public sealed class ProtectedFlowTests
{
    // The shortest path, s a b t, leaves no second one. The only pair is s a x y t and s v w b t.
    private const string Trap = """
        version: 2
        pools:
          sa: {from: s, to: a, capacity: 10, twoWay: true}
          ab: {from: a, to: b, capacity: 10}
          bt: {from: b, to: t, capacity: 10, twoWay: true}
          ax: {from: a, to: x, capacity: 10, twoWay: true}
          xy: {from: x, to: y, capacity: 10, twoWay: true}
          yt: {from: y, to: t, capacity: 10, twoWay: true}
          sv: {from: s, to: v, capacity: 10, twoWay: true}
          vw: {from: v, to: w, capacity: 10, twoWay: true}
          wb: {from: w, to: b, capacity: 10, twoWay: true}
        """;

    // Three parallel links, of which the first two lie in one duct. The way back of the third is narrow.
    private const string Parallel = """
        version: 2
        pools:
          one: {from: s, to: t, capacity: 10, link: one, riskGroups: [duct]}
          one-back: {from: t, to: s, capacity: 10, link: one}
          two: {from: s, to: t, capacity: 10, link: two}
          two-back: {from: t, to: s, capacity: 10, link: two, riskGroups: [duct]}
          three: {from: s, to: t, capacity: 10, link: three}
          three-back: {from: t, to: s, capacity: 4, link: three}
        """;

    [Fact]
    public async Task A_pair_is_found_where_the_shortest_path_would_leave_no_second()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Trap));
        Assert.Equal("sa ab bt", PoolsOf((await server.DecideAsync(Request(1))).Hops));

        var pair = await server.DecideAsync(new(Request(9)) { Backup = true });

        Assert.Equal(["sa ax xy yt", "sv vw wb bt"], new[] { PoolsOf(pair.Hops), PoolsOf(pair.BackupHops) }.Order());
        Assert.Equal("ax=9 bt=9 sa=9 sv=9 vw=9 wb=9 xy=9 yt=9", Diamond.Describe(pair.Uses));

        // One path still has room, but it is all or nothing.
        var before = await server.UseAsync();
        Assert.Equal(Reason.Full, (await server.DecideAsync(new(Request(1)) { Backup = true })).Reason);
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(new(Request(1)) { Backup = true, MaxHops = 3 })).Reason);
        Assert.Equal(before, await server.UseAsync());
    }

    [Fact]
    public async Task Both_directions_take_the_same_links_and_share_a_two_way_pool()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Trap));

        var flow = await server.DecideAsync(new(Request(4)) { Bidirectional = true, AvoidNodes = { "v" } });

        Assert.Equal(("sa ax xy yt", "yt xy ax sa"), (PoolsOf(flow.Hops), PoolsOf(flow.ReturnHops)));
        Assert.Equal(flow.Hops.Select(hop => (hop.To, hop.From)).Reverse(), flow.ReturnHops.Select(hop => (hop.From, hop.To)));
        Assert.Equal("ax=8 sa=8 xy=8 yt=8", await server.UseAsync());
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(new(Request(6)) { Bidirectional = true })).Reason);
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(new(Request(long.MaxValue)) { Bidirectional = true })).Reason);
    }

    [Fact]
    public async Task A_backup_shares_no_risk_group_with_either_direction_of_a_link()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Parallel));

        var flow = await server.DecideAsync(new(Request(4)) { Backup = true, Bidirectional = true });

        Assert.Equal("one=4 one-back=4 three=4 three-back=4", Diamond.Describe(flow.Uses));
        Assert.Equal(PoolsOf(flow.BackupHops) + "-back", PoolsOf(flow.BackupReturnHops));
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(new(Request(5)) { Backup = true, Bidirectional = true })).Reason);
    }

    [Fact]
    public async Task Modify_keeps_the_path_that_works_and_finds_a_new_backup()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Parallel.Replace("duct]}\n  one", "other]}\n  one")));
        var flow = await server.DecideAsync(new(Request(4)) { Backup = true });
        Assert.Equal(("one", "two"), (PoolsOf(flow.Hops), PoolsOf(flow.BackupHops)));

        await server.Caller.SetLinkAsync("one", up: false);
        var promoted = await server.ModifyAsync(flow);
        Assert.Equal(("two", "three"), (PoolsOf(promoted.Hops), PoolsOf(promoted.BackupHops)));

        await server.Caller.SetLinkAsync("three", up: false);
        var unprotected = await server.ModifyAsync(flow);
        Assert.Equal((false, Reason.NoPath, true), (unprotected.Modified, unprotected.Reason, unprotected.Broken));

        await server.Caller.SetLinkAsync("one", up: true);
        var repaired = await server.ModifyAsync(flow);
        Assert.Equal(("two", "one"), (PoolsOf(repaired.Hops), PoolsOf(repaired.BackupHops)));
        Assert.Equal("one=4 two=4", await server.UseAsync());
    }

    [Fact]
    public async Task A_lease_that_can_have_no_backup_settles_for_one_path_and_is_protected_again_later()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Parallel));
        var request = new DecideRequest(Request(4)) { Backup = true, Bidirectional = true, RequestId = "flow-1" };
        var flow = await server.DecideAsync(request);
        await server.Caller.SetLinkAsync("one", up: false);
        await server.Caller.SetLinkAsync("three", up: false);

        var refused = await server.ModifyAsync(flow);
        Assert.Equal((false, "one three"), (refused.Modified, string.Join(' ', refused.DownLinks.Order())));
        Assert.Equal(refused.DownLinks, (await server.Caller.GetLeaseAsync(flow.LeaseId)).DownLinks);

        var single = await server.ModifyAsync(flow, new() { Backup = false });
        Assert.Equal(("two", "", false), (PoolsOf(single.Hops), PoolsOf(single.BackupHops), single.Broken));
        Assert.Equal(Reason.NoPath, (await server.ModifyAsync(flow, new() { Backup = true, Bandwidth = 1 })).Reason);
        Assert.Equal(flow.LeaseId, (await server.DecideAsync(request)).LeaseId);

        await server.Caller.SetLinkAsync("three", up: true);
        var again = await server.ModifyAsync(flow, new() { Backup = true });
        Assert.Equal(("two", "three"), (PoolsOf(again.Hops), PoolsOf(again.BackupHops)));
        Assert.Equal(3, (await server.Caller.RenewAsync(flow.LeaseId)).Revision);

        // Giving the backup up needs no room, so it succeeds with no path left at all, and so does its repeat.
        await server.Caller.Operator.SetLinkStateAsync(new() { Node = "t" }, cancellationToken: Eventually.Cancel);
        var cutOff = await server.ModifyAsync(flow, new() { Backup = false });
        Assert.Equal((true, true), (cutOff.Modified, cutOff.Broken));
        Assert.Equal(cutOff, await server.ModifyAsync(flow, new() { Backup = false }));
        Assert.Equal("two=4 two-back=4", await server.UseAsync());
    }

    [Fact]
    public async Task The_command_gives_a_backup_up_and_adds_one()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Parallel));
        var flow = await server.DecideAsync(new(Request(4)) { Backup = true });

        (await server.RunAsync("modify", flow.LeaseId, "--no-backup")).Succeeded();
        Assert.Equal("one=4", await server.UseAsync());
        (await server.RunAsync("modify", flow.LeaseId, "--backup")).Succeeded();
        Assert.Equal("one=4 three=4", await server.UseAsync());
        Assert.Equal(2, (await server.RunAsync("modify", flow.LeaseId, "--backup", "--no-backup")).Status);
    }

    [Fact]
    public async Task A_way_back_earns_its_own_reward_and_a_backup_does_not()
    {
        var plan = Fjords.Unpriced(Parallel + "\ndemands: [{from: s, to: t, traffic: 1}]");
        await using var server = await TestServer.StartAsync(plan with { Prices = [.. Enumerable.Repeat(new PriceCurve(1, [0.75]), 6)] });

        var bothWays = await server.DecideAsync(new(Request(1)) { Bidirectional = true });
        Assert.True(bothWays.Admitted);
        Assert.Equal(Reason.KeptForOthers, (await server.ModifyAsync(bothWays, new() { Backup = true })).Reason);
        Assert.Equal(Reason.KeptForOthers, (await server.DecideAsync(new(Request(1)) { Backup = true })).Reason);

        var explanation = await ExplainAsync(server, new() { Bandwidth = 2, Backup = true });
        Assert.Equal((RouteCause.PriceAboveReward, 180, 120), (explanation.Cause, explanation.Price, explanation.Reward));
        Assert.Equal([90, 90], explanation.Hops.Concat(explanation.BackupHops).Select(hop => hop.Price));
    }

    [Fact]
    public async Task Explain_tells_a_missing_backup_from_a_missing_way_back()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Parallel));

        var noBackup = await ExplainAsync(server, new() { Bandwidth = 5, Backup = true, Bidirectional = true });
        var noWayBack = await ExplainAsync(server, new() { Bandwidth = 5, Bidirectional = true, AvoidLinks = { "one", "two" } });
        var tooWide = await ExplainAsync(server, new() { Bandwidth = 11, Backup = true });

        Assert.Equal([RouteCause.NoBackup, RouteCause.NoWayBack, RouteCause.TooWide], [noBackup.Cause, noWayBack.Cause, tooWide.Cause]);
    }

    [Fact]
    public async Task The_new_fields_are_part_of_a_request_and_not_for_a_request_type()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Parallel));
        var request = new DecideRequest(Request(1)) { Backup = true, RequestId = "flow-1" };
        var first = await server.DecideAsync(request);

        Assert.Equal(first, await server.DecideAsync(request));
        await Diamond.AssertErrorAsync(StatusCode.AlreadyExists, "with a backup", server.DecideAsync(new(request) { Backup = false }));
        await Diamond.AssertErrorAsync(StatusCode.AlreadyExists, "request_id", server.DecideAsync(new(request) { Bidirectional = true }));
        await Diamond.AssertErrorAsync(
            StatusCode.InvalidArgument, "backup: cannot be given with", server.DecideAsync(new() { RequestType = "flow", Backup = true }));
    }

    private static DecideRequest Request(long bandwidth) => new() { Source = "s", Target = "t", Bandwidth = bandwidth };

    private static async Task<ExplainResponse> ExplainAsync(TestServer server, ExplainRequest request) =>
        await server.Caller.Operator.ExplainAsync(new(request) { Source = "s", Target = "t" }, cancellationToken: Eventually.Cancel);
}
