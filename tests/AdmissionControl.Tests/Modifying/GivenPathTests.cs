using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Tests.RoutedApi;
using Grpc.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Modifying;

/// <summary>Requests that give their path, through a real server.</summary>
public sealed class GivenPathTests
{
    private const string MorePools = """
          ring: {from: office, to: hub, capacity: 10, twoWay: true}
          cores: {capacity: 10}

        """;

    [Fact]
    public async Task A_flow_is_adopted_whatever_its_price_if_it_has_room()
    {
        var free = PriceCurve.Zero;
        await using var server = await TestServer.StartAsync(Diamond.Plan() with { Prices = [free, free, new(step: 1, [9]), free] });
        var request = new DecideRequest { Path = { Diamond.BySouth.Split(' ') }, Bandwidth = 6, RequestId = "old-flow" };

        var adopted = await server.DecideAsync(request);

        Assert.Equal((Diamond.BySouth, "home", "office"), (PoolsOf(adopted.Hops), adopted.Hops[0].From, adopted.Hops[^1].To));
        Assert.Equal(Reason.Full, (await server.DecideAsync(new(request) { RequestId = "" })).Reason);
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(new(request) { RequestId = "", Bandwidth = 11 })).Reason);
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(new(request) { RequestId = "", Bandwidth = 1, MaxHops = 2 })).Reason);
        Assert.Equal("access=6 south-1=6 south-2=6", await server.UseAsync());

        // From then on it is a lease like any other.
        Assert.Equal(Diamond.ByNorth, PoolsOf((await server.ModifyAsync(adopted, new() { Reoptimize = true })).Hops));
        Assert.Equal(adopted.LeaseId, (await server.DecideAsync(request)).LeaseId);
        var otherPath = new DecideRequest { Path = { "access", "north" }, Bandwidth = 6, RequestId = "old-flow" };
        await Diamond.AssertErrorAsync(StatusCode.AlreadyExists, "a given path", server.DecideAsync(otherPath));
    }

    [Fact]
    public async Task A_two_way_pool_is_crossed_in_the_direction_that_makes_a_path()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan(Diamond.Links + MorePools));

        var onward = await server.DecideAsync(new() { Path = { "ring", "south-1" }, Bandwidth = 1 });
        var byTarget = await server.DecideAsync(new() { Path = { "ring" }, Target = "office", Bandwidth = 1, Backup = true });

        Assert.Equal(("office", "hub"), (onward.Hops[0].From, byTarget.Hops[0].From));
        Assert.Equal("north", PoolsOf(byTarget.BackupHops));
    }

    [Theory]
    [InlineData("access south-2", "", "", "path: pool 2, \"south-2\", does not leave \"hub\", where the pool before it ends")]
    [InlineData("north access", "", "", "path: pool 2, \"access\", does not leave \"office\"")]
    [InlineData("north", "home", "office", "path: pool 1, \"north\", does not leave the source, \"home\"")]
    [InlineData("access south-1", "home", "office", "path: ends at \"south\", and not at the target, \"office\"")]
    [InlineData("access north ring", "", "", "path: pool 3, \"ring\", comes back to \"hub\"; a path may pass a node only once")]
    [InlineData("ring ring", "", "", "path: pool 2, \"ring\", comes back to")]
    [InlineData("access ", "", "", "path: has a name that is empty")]
    public async Task A_path_that_is_not_whole_is_refused_with_the_cause(string pools, string source, string target, string message)
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan(Diamond.Links + MorePools));
        var decide = new DecideRequest { Path = { pools.Split(' ') }, Source = source, Target = target, Bandwidth = 1 };
        var explain = new ExplainRequest { Path = { decide.Path }, Source = source, Target = target, Bandwidth = 1 };

        await Diamond.AssertErrorAsync(StatusCode.InvalidArgument, message, server.DecideAsync(decide));
        var explanation = server.Caller.Operator.ExplainAsync(explain, cancellationToken: Eventually.Cancel);
        await Diamond.AssertErrorAsync(StatusCode.InvalidArgument, message, explanation.ResponseAsync);
        Assert.Equal("", await server.UseAsync());
    }

    [Fact]
    public async Task Unknown_pools_avoided_ends_and_too_many_pools_are_refused()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan(Diamond.Links + MorePools));
        (DecideRequest Request, StatusCode Code, string Message)[] cases =
        [
            (new() { Path = { "access", "nort" } }, StatusCode.NotFound, "in plan version 1; did you mean \"north\"?"),
            (new() { Path = { "cores" } }, StatusCode.NotFound, "path: pool 1, \"cores\", is not a pool with \"from\" and \"to\""),
            (new() { Path = { "access" }, AvoidNodes = { "home" } }, StatusCode.InvalidArgument, "avoid_nodes: has \"home\""),
            (new() { Path = { Enumerable.Repeat("ring", 1001) } }, StatusCode.InvalidArgument, "path: has 1001 names; the limit is 1000"),
        ];

        foreach (var (request, code, message) in cases)
        {
            await Diamond.AssertErrorAsync(code, message, server.DecideAsync(new(request) { Bandwidth = 1 }));
        }
    }
}
