using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using AdmissionControl.Tests.RoutedApi;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Modifying;

/// <summary>Modify, where it changes a lease's path.</summary>
public sealed class MoveTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_flow_that_its_own_units_would_block_is_moved_off_a_failed_link(bool isTyped)
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var request = isTyped ? new DecideRequest { RequestType = "flow" } : Diamond.Request(6);
        var lease = await server.DecideAsync(request);
        await server.Caller.SetLinkAsync("north", up: false);
        Assert.Equal(Reason.Full, (await server.DecideAsync(request)).Reason);
        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Broken);

        var moved = await server.ModifyAsync(lease);

        Assert.Equal((true, Reason.Admitted, 2, false), (moved.Modified, moved.Reason, moved.Revision, moved.Broken));
        Assert.Equal(Diamond.BySouth, PoolsOf(moved.Hops));
        Assert.Equal("3", moved.Hops[1].Attributes["port"]);
        Assert.Equal(isTyped ? "by-south" : "", moved.Pattern);
        Assert.Equal("access=6 south-1=6 south-2=6", await server.UseAsync());
        Assert.False((await server.Caller.RenewAsync(lease.LeaseId)).Broken);
        Assert.Equal(moved, await server.ModifyAsync(lease));

        Assert.True(await server.Caller.ReleaseAsync(lease.LeaseId));
        Assert.Equal("", await server.UseAsync());
    }

    [Fact]
    public async Task When_nothing_fits_nothing_changes()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(6));
        await server.DecideAsync(Diamond.Request(5, source: "south"));
        await server.Caller.SetLinkAsync("north", up: false);

        var full = await server.ModifyAsync(lease, new() { MaxHops = 3, KeepOld = true });
        Assert.Equal((false, Reason.Full, 1, true), (full.Modified, full.Reason, full.Revision, full.Broken));
        Assert.Equal(lease.Hops, full.Hops);
        Assert.Equal(Reason.NoPath, (await server.ModifyAsync(lease, new() { MaxHops = 2 })).Reason);
        Assert.Equal("access=6 north=6 south-2=5", await server.UseAsync());
    }

    [Fact]
    public async Task A_lease_keeps_its_path_until_it_is_asked_to_reoptimize()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        await server.Caller.SetLinkAsync("north", up: false);
        var lease = await server.DecideAsync(Diamond.Request(6));
        await server.Caller.SetLinkAsync("north", up: true);

        Assert.Equal(Diamond.BySouth, PoolsOf((await server.ModifyAsync(lease, new() { Bandwidth = 7 })).Hops));

        var better = await server.ModifyAsync(lease, new() { Reoptimize = true });
        Assert.Equal((Diamond.ByNorth, 3), (PoolsOf(better.Hops), better.Revision));
        Assert.Equal(better, await server.ModifyAsync(lease, new() { Reoptimize = true }));
    }

    [Fact]
    public async Task Limits_are_kept_until_they_are_replaced_or_cleared()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(1));

        var quick = await server.ModifyAsync(lease, new() { MaxLatency = TimeSpan.FromMilliseconds(2).ToDuration() });
        Assert.Equal(Diamond.BySouth, PoolsOf(quick.Hops));
        Assert.Equal(Diamond.BySouth, PoolsOf((await server.ModifyAsync(lease, new() { Reoptimize = true })).Hops));
        Assert.Equal(Reason.NoPath, (await server.ModifyAsync(lease, new() { AvoidNodes = { "south" } })).Reason);

        var cleared = await server.ModifyAsync(lease, new() { AvoidNodes = { "south" }, ClearLimits = true });
        Assert.Equal(Diamond.ByNorth, PoolsOf(cleared.Hops));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Make_before_break_holds_the_larger_need_through_repeats_and_a_restart(bool isTyped)
    {
        const string Both = "access=6 north=6 south-1=6 south-2=6";
        using var directory = new TempDirectory();
        var makeBeforeBreak = new ModifyRequest { Reoptimize = true, KeepOld = true };
        DecideResponse lease;
        ModifyResponse made;
        await using (var first = await StartOnSqliteAsync(directory))
        {
            await first.Caller.SetLinkAsync("north", up: false);
            lease = await first.DecideAsync(isTyped ? new DecideRequest { RequestType = "flow" } : Diamond.Request(6));
            await first.Caller.SetLinkAsync("north", up: true);
            made = await first.ModifyAsync(lease, makeBeforeBreak);
            Assert.Equal((Diamond.ByNorth, Diamond.BySouth), (PoolsOf(made.Hops), PoolsOf(made.OldHops)));
            Assert.Equal(Both, Diamond.Describe(made.Uses));
        }

        await using var server = await StartOnSqliteAsync(directory);
        Assert.Equal(Both, await server.UseAsync());
        Assert.Equal(made, await server.ModifyAsync(lease, makeBeforeBreak));

        var done = await server.ModifyAsync(lease);
        Assert.Equal((Diamond.ByNorth, "", 3), (PoolsOf(done.Hops), PoolsOf(done.OldHops), done.Revision));
        Assert.Equal("access=6 north=6", await server.UseAsync());
    }

    [Fact]
    public async Task A_repeated_make_before_break_does_not_move_on_when_the_prices_have_changed()
    {
        var free = PriceCurve.Zero;
        var costly = new PriceCurve(step: 1, [0.1]);
        await using var server = await TestServer.StartAsync(Diamond.Plan() with { Prices = [free, free, costly, free] });
        var lease = await server.DecideAsync(Diamond.Request(6));
        await server.Caller.ApplyAsync(Diamond.Plan() with { Prices = [free, costly, free, free] });
        var made = await server.ModifyAsync(lease, new() { Reoptimize = true, KeepOld = true });
        Assert.Equal(Diamond.BySouth, PoolsOf(made.Hops));

        await server.Caller.ApplyAsync(Diamond.Plan() with { Prices = [free, free, costly, free] });

        Assert.Equal(made, await server.ModifyAsync(lease, new() { Reoptimize = true, KeepOld = true }));
    }

    [Fact]
    public async Task A_lease_moves_off_a_pool_that_has_left_the_model()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan(Diamond.Links));
        var lease = await server.DecideAsync(new(Diamond.Request(6)) { AvoidLinks = { "south" } });
        await server.Caller.ApplyAsync(Diamond.Plan(Diamond.Links.Replace("north", "new").Replace("link: south", "link: other")));

        var moved = await server.ModifyAsync(lease);

        Assert.Equal("access new", PoolsOf(moved.Hops));
        Assert.DoesNotContain("north", (await server.Caller.StatusAsync()).Pools.Select(pool => pool.Name));
    }

    [Theory]
    [InlineData("hub-home", "did you mean \"home-hub\"?")]
    [InlineData("hub-office", "did you mean \"north\"?")]
    [InlineData("hub", "that is a node")]
    [InlineData("access", "that is a pool of the link \"home-hub\"")]
    [InlineData("cores", "a capacity of 0 closes")]
    public async Task A_name_that_is_not_a_link_gets_a_hint(string name, string hint)
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan(Diamond.Links + "  cores: {capacity: 1}"));

        await Diamond.AssertErrorAsync(StatusCode.NotFound, hint, server.Caller.SetLinkAsync(name, up: false));
    }

    [Theory]
    [InlineData("""{"link": "north"}""")]
    [InlineData("""{"link": "north", "up": null}""")]
    public async Task Over_HTTP_a_link_is_not_taken_down_by_leaving_out_up(string body)
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());

        var (_, error) = await server.Caller.PostAsync("/v1/link", body);

        Assert.StartsWith("up: is required", (string?)error["message"]);
        Assert.Empty((await server.Caller.StatusAsync()).DownLinks);
    }

    [Fact]
    public async Task A_resize_in_the_middle_of_a_move_keeps_the_old_path()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(6));
        await server.ModifyAsync(lease, new() { AvoidLinks = { "north" }, KeepOld = true });

        var grown = await server.ModifyAsync(lease, new() { Bandwidth = 7, KeepOld = true });

        Assert.Equal(Diamond.ByNorth, PoolsOf(grown.OldHops));
        Assert.Equal("access=7 north=6 south-1=7 south-2=7", await server.UseAsync());
    }

    private static Task<TestServer> StartOnSqliteAsync(TempDirectory directory) =>
        TestServer.StartAsync(Diamond.Plan(), new ServerOptions { Storage = new SqliteStorage(directory.Root) });
}
