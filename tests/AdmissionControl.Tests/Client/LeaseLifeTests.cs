using System.Collections.Concurrent;
using Admission.V1;
using AdmissionControl.Client;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Tests.Client;

/// <summary>Tests changing, moving and reclaiming leases through a real server. They last a day, so no regular renewal comes.</summary>
public sealed class LeaseLifeTests : IAsyncLifetime
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly PathRequest Plain = new("a", "z", 100);

    private readonly TempDirectory _directory = new();
    private FaultyStore _store = null!;
    private TestServer _server = null!;
    private AdmissionClient _client = null!;

    private static CancellationToken Cancel => Eventually.Cancel;

    public async ValueTask InitializeAsync()
    {
        _store = new FaultyStore(new SqliteStore(_directory.Root));
        _server = await TestServer.StartAsync(ThreeWays.Plan, new ServerOptions { Storage = _store });
        await _server.Caller.StatusAsync();
        _client = Connect(TimeProvider.System);
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _server.DisposeAsync();
        _store.Dispose();
        _directory.Dispose();
    }

    [Fact]
    public async Task A_lease_has_its_backup_and_ways_back_or_the_path_that_was_given()
    {
        var state = (await TakeAsync(new PathRequest("a", "z", 100) { Bidirectional = true, Backup = true })).State;
        IReadOnlyList<Hop>[] paths = [state.Hops, state.ReturnHops, state.BackupHops, state.BackupReturnHops];
        Assert.Equal(["az", "za", "ab bz", "zb ba"], paths.Select(path => path.Pools()));
        Assert.Equal((100, 1, 6), (state.Bandwidth, state.Revision, state.Uses.Count));

        var adopted = await TakeAsync(new PathRequest("", "", 1) { Path = ["ac", "cd", "dz"] });
        Assert.Equal("ac cd dz", adopted.Hops.Pools());
    }

    [Fact]
    public async Task A_change_replaces_the_whole_state_and_a_refusal_leaves_it()
    {
        var lease = await TakeAsync(Plain);
        var first = lease.State;

        var grown = await lease.ModifyAsync(new() { Bandwidth = 6000, KeepOld = true }, Cancel);
        Assert.Equal((true, "ab bz", "az", 2), (grown.Modified, lease.Hops.Pools(), grown.State.OldHops.Pools(), grown.State.Revision));
        Assert.Equal(("az", 100), (first.Hops.Pools(), first.Bandwidth));
        Assert.Equal(["ab", "bz"], (await lease.MoveAsync(Cancel)).State.Uses.Keys.Order());

        var refused = await lease.ModifyAsync(new() { MaxHops = 1 }, Cancel);
        Assert.Equal((false, Reason.NoPath, 6000, 3), (refused.Modified, refused.Reason, lease.State.Bandwidth, lease.State.Revision));

        await lease.ModifyAsync(new() { Bandwidth = 1, AvoidLinks = ["a-z"], AvoidNodes = ["b"] }, Cancel);
        Assert.Equal("ac cd dz", lease.Hops.Pools());
        await lease.ModifyAsync(new() { ClearLimits = true, Reoptimize = true }, Cancel);
        Assert.Equal("az", lease.Hops.Pools());

        var error = await Assert.ThrowsAsync<RpcException>(() => lease.ModifyAsync(new() { Bandwidth = 0 }, Cancel));
        Assert.StartsWith("bandwidth: ", error.Status.Detail);
    }

    [Fact]
    public async Task Changes_take_effect_once_and_in_order_though_an_answer_is_lost()
    {
        var lease = await TakeAsync(Plain);
        _store.FailsOnceAfter = true;

        var older = lease.ModifyAsync(new() { Bandwidth = 6000, KeepOld = true }, Cancel);
        var newer = lease.ModifyAsync(new() { Bandwidth = 7 }, Cancel);

        Assert.Equal(("az", 2), ((await older).State.OldHops.Pools(), (await older).State.Revision));
        Assert.True((await newer).Modified);
        var stored = await _client.GetLeaseAsync(lease.Id, Cancel);
        Assert.Equal((false, 7, 3), (_store.FailsOnceAfter, stored.Bandwidth, stored.Revision));
    }

    [Fact]
    public async Task Another_callers_change_aborts_a_change_but_not_a_move()
    {
        var lease = await TakeAsync(Plain, "r");
        await _server.Caller.Admission.ModifyAsync(new() { LeaseId = lease.Id, Bandwidth = 50 }, cancellationToken: Cancel);
        Assert.Equal(50, (await TakeAsync(Plain, "r")).State.Bandwidth);

        var error = await Assert.ThrowsAsync<RpcException>(() => lease.ModifyAsync(new() { Bandwidth = 70 }, Cancel));
        Assert.Equal((StatusCode.Aborted, 50), (error.StatusCode, lease.State.Bandwidth));

        await _server.Caller.Admission.ModifyAsync(new() { LeaseId = lease.Id, Bandwidth = 60 }, cancellationToken: Cancel);
        await _server.Caller.SetLinkAsync("a-z", up: false);
        var moved = await lease.MoveAsync(Cancel);
        Assert.Equal(("ab bz", 60), (moved.State.Hops.Pools(), moved.State.Bandwidth));
    }

    [Fact]
    public async Task A_lease_that_a_change_finds_ended_is_lost_unless_its_owner_released_it()
    {
        var revoked = await TakeAsync(Plain);
        var released = await TakeAsync(Plain);
        await _server.Caller.RevokeAsync(revoked.Id);
        await released.ReleaseAsync(Cancel);

        Assert.Equal((Reason.Ended, Reason.Ended), ((await revoked.MoveAsync(Cancel)).Reason, (await released.MoveAsync(Cancel)).Reason));
        Assert.Equal((true, false), (revoked.Lost.IsCancellationRequested, released.Lost.IsCancellationRequested));
    }

    [Fact]
    public async Task A_failed_link_gives_all_its_pages_and_a_handler_moves_each_lease_once()
    {
        const int Count = 1100;
        var leases = await Task.WhenAll(Enumerable.Range(0, Count).Select(_ => TakeAsync(new PathRequest("a", "z", 1))));
        Assert.Equal(Count, (await _client.SetLinkStateAsync("a-z", up: false, Cancel)).DistinctBy(lease => lease.LeaseId).Count());
        Assert.All(leases, lease => Assert.Equal((true, "a-z"), (lease.State.IsBroken, lease.State.DownLinks.Single())));

        ConcurrentQueue<Modification> moves = [];
        _client.LeaseBroken += async lease => moves.Enqueue(await lease.MoveAsync());
        await Eventually.TrueAsync(() => moves.Count >= Count);

        Assert.All(leases, lease => Assert.Equal(("ab bz", false, 2), (lease.Hops.Pools(), lease.State.IsBroken, lease.State.Revision)));
        Assert.Empty(await _client.ListLeasesAsync(new() { OnlyBroken = true }, Cancel));
        Assert.Empty(await _client.SetLinkStateAsync("a-z", up: true, Cancel));
        Assert.Equal(Count, moves.Count);
    }

    [Fact]
    public async Task The_watch_tells_of_breaks_and_revocations_before_and_after_a_store_failure()
    {
        _client.LeaseBroken += lease => lease.MoveAsync();
        var routed = await TakeAsync(Plain);
        var typed = (await _client.DecideAsync("flow", Day, cancellationToken: Cancel)).Lease!;
        await _server.Caller.SetLinkAsync("a-z", up: false);
        await Eventually.TrueAsync(() => routed.Hops.Pools() == "ab bz" && typed.Pattern == "long");

        _store.FailsOnceAfter = true;
        await _client.SetNodeStateAsync("b", up: false, Cancel);
        await Eventually.TrueAsync(() => routed.Hops.Pools() == "ac cd dz" && typed.State.IsBroken);

        await _server.Caller.RevokeAsync(routed.Id);
        await Eventually.TrueAsync(() => routed.Lost.IsCancellationRequested);
    }

    [Fact]
    public async Task A_controller_that_lost_its_memory_reclaims_its_leases_and_renews_them_with_its_own_ttl()
    {
        var mine = new PathRequest("a", "z", 100) { Label = "mine" };
        var kept = (await _client.DecideAsync(mine, TimeSpan.FromHours(1), "r", Cancel)).Lease!;
        var ended = await TakeAsync(mine);
        await TakeAsync(Plain);
        await _server.Caller.SetLinkAsync("a-z", up: false);
        _client.Dispose();

        using var restarted = Connect(_server.Clock);
        var listed = (await restarted.ListLeasesAsync(new() { Label = "mine" }, Cancel)).ToDictionary(lease => lease.LeaseId);
        await _server.Caller.RevokeAsync(ended.Id);
        var lease = (await restarted.ReclaimAsync(listed[kept.Id], Day, Cancel))!;
        Assert.Null(await restarted.ReclaimAsync(listed[ended.Id], Day, Cancel));
        Assert.Equal((2, "mine", "az", true), (listed.Count, lease.Label, lease.Hops.Pools(), lease.State.IsBroken));

        var firstExpiry = (await restarted.GetLeaseByRequestIdAsync("r", Cancel)).ExpireTime;
        _server.Clock.Advance(Day / 3);
        await _server.AdvanceUntilAsync(async () => (await restarted.GetLeaseAsync(lease.Id, Cancel)).ExpireTime > firstExpiry);
        Assert.Equal("ab bz", (await lease.MoveAsync(Cancel)).State.Hops.Pools());

        var error = await Assert.ThrowsAsync<RpcException>(() => restarted.ListLeasesAsync(new() { Holder = "" }, Cancel));
        Assert.StartsWith("holder: is empty", error.Status.Detail);
    }

    private AdmissionClient Connect(TimeProvider time) =>
        new(new Uri(_server.Caller.GrpcUrl), new() { Time = time, RetryFor = Eventually.Timeout });

    private async Task<Lease> TakeAsync(PathRequest request, string? requestId = null)
    {
        var decision = await _client.DecideAsync(request, Day, requestId, Cancel);
        return decision.Lease!;
    }
}
