using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Tests.RoutedApi;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Modifying;

/// <summary>Modify, where it changes a lease's bandwidth.</summary>
public sealed class ResizeTests
{
    [Fact]
    public async Task A_lease_grows_into_its_own_units_and_moves_only_if_it_must()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(6));
        await server.DecideAsync(Diamond.Request(2, source: "hub"));

        Assert.Equal(Diamond.ByNorth, PoolsOf((await server.ModifyAsync(lease, new() { Bandwidth = 8 })).Hops));

        var moved = await server.ModifyAsync(lease, new() { Bandwidth = 10, KeepOld = true });
        Assert.Equal((10, "access=10 north=8 south-1=10 south-2=10"), (moved.Bandwidth, Diamond.Describe(moved.Uses)));

        var tooWide = await server.ModifyAsync(lease, new() { Bandwidth = long.MaxValue });
        Assert.Equal((false, Reason.NoPath, 10), (tooWide.Modified, tooWide.Reason, tooWide.Bandwidth));
        Assert.Equal("access=10 north=10 south-1=10 south-2=10", await server.UseAsync());
    }

    [Fact]
    public async Task Growth_gets_the_answer_that_a_new_request_for_the_added_units_would()
    {
        // The last three units of the access link cost more than they earn, and the others are free.
        var free = PriceCurve.Zero;
        var plan = Diamond.Plan() with { Prices = [new PriceCurve(step: 3, [1.5, 0]), free, free, free] };
        await using var server = await TestServer.StartAsync(plan);
        var lease = await server.DecideAsync(Diamond.Request(7));

        Assert.Equal(Reason.KeptForOthers, (await server.DecideAsync(Diamond.Request(1))).Reason);
        var refused = await server.ModifyAsync(lease, new() { Bandwidth = 8 });
        Assert.Equal((false, Reason.KeptForOthers), (refused.Modified, refused.Reason));

        await server.ModifyAsync(lease, new() { Bandwidth = 6 });
        Assert.True((await server.ModifyAsync(lease, new() { Bandwidth = 8 })).Modified);
    }

    [Fact]
    public async Task A_move_is_made_whatever_its_price()
    {
        var free = PriceCurve.Zero;
        await using var server = await TestServer.StartAsync(Diamond.Plan() with { Prices = [free, free, new(step: 1, [9]), free] });
        var lease = await server.DecideAsync(Diamond.Request(2));
        await server.Caller.SetLinkAsync("north", up: false);
        Assert.Equal(Reason.KeptForOthers, (await server.DecideAsync(Diamond.Request(2))).Reason);

        Assert.Equal(Reason.KeptForOthers, (await server.ModifyAsync(lease, new() { Bandwidth = 3 })).Reason);
        Assert.Equal(Diamond.BySouth, PoolsOf((await server.ModifyAsync(lease)).Hops));
    }

    [Fact]
    public async Task Shrinking_succeeds_over_a_capacity_on_a_link_that_is_down_and_outside_the_model()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(9));

        await server.SetCapacityAsync("access", 2);
        Assert.True((await server.ModifyAsync(lease, new() { Bandwidth = 8 })).Modified);

        await server.Caller.SetLinkAsync("home-hub", up: false);
        var broken = await server.ModifyAsync(lease, new() { Bandwidth = 7 });
        Assert.Equal((true, true), (broken.Modified, broken.Broken));

        await server.Caller.ApplyAsync(Plans.Link(1));
        Assert.True((await server.ModifyAsync(lease, new() { Bandwidth = 6 })).Modified);
        Assert.Equal(Reason.NoPath, (await server.ModifyAsync(lease)).Reason);
        Assert.Equal("access=6 north=6", await server.UseAsync());
    }

    [Fact]
    public async Task Shrinking_with_keep_old_frees_nothing_until_the_next_call()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(9));

        await server.ModifyAsync(lease, new() { Bandwidth = 4, KeepOld = true });
        Assert.Equal("access=9 north=9", await server.UseAsync());

        // Giving the old units up needs no room.
        await server.SetCapacityAsync("access", 2);
        Assert.True((await server.ModifyAsync(lease)).Modified);
        Assert.Equal("access=4 north=4", await server.UseAsync());
    }
}
