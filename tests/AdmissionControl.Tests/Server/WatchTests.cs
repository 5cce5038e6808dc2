using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server;
using AdmissionControl.Server.Configuration;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static Admission.V1.LeaseEventKind;
using static AdmissionControl.Tests.LinkCalls;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Server;

/// <summary>What a watch tells, and how it is resumed and cut off, on one server.</summary>
public sealed class WatchTests
{
    // With such labels, a few thousand events fill every buffer between the server and a caller that does not read.
    private static readonly DecideRequest Bulky = new() { RequestType = "flow", Label = new string('語', 256) };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_begins_with_what_is_broken_and_then_tells_of_what_the_holder_did_not_ask_for(bool overHttp)
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        await caller.RevokeAsync((await caller.GrantAsync()).LeaseId);
        var direct = await caller.GrantAsync(request => request.Label = "video\n");
        await caller.SetLinkAsync("direct", up: false);
        var released = await caller.GrantAsync();
        var expiring = await caller.DecideAsync(ttlSeconds: 1);

        using var watcher = Watcher.Open(caller, overHttp: overHttp);

        var broken = new LeaseEvent { LeaseId = direct.LeaseId, Kind = Broken, Label = "video\n", Revision = 1, DownLinks = { "direct" } };
        Assert.Equal([broken], await watcher.ReadUntilSyncedAsync());
        await caller.ReleaseAsync(released.LeaseId);
        await caller.Admission.ModifyAsync(new ModifyRequest { LeaseId = direct.LeaseId }, cancellationToken: Eventually.Cancel);
        server.Clock.AdvanceSeconds(2);
        await caller.StatusAsync();
        await watcher.ExpectAsync(Expired, expiring.LeaseId);

        await caller.SetNodeAsync("b", up: false);
        var brokenAgain = new LeaseEvent(broken) { Revision = 2 };
        brokenAgain.DownLinks.Clear();
        brokenAgain.DownLinks.AddRange(["a-b", "b-c"]);
        Assert.Equal([brokenAgain], await watcher.ReadEventsAsync(1));

        await caller.RevokeAsync(direct.LeaseId);
        var revoked = new LeaseEvent { LeaseId = direct.LeaseId, Kind = Revoked, Label = "video\n", Revision = 2 };
        Assert.Equal([revoked], await watcher.ReadEventsAsync(1));
    }

    [Fact]
    public async Task A_second_failure_tells_only_of_its_own_leases_and_a_plan_of_those_that_it_breaks()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        using var watcher = await Watcher.OpenSyncedAsync(caller);
        var direct = await caller.DecideAsync();
        var toB = await caller.GrantAsync(request => request.Target = "b");
        var fromB = await caller.GrantAsync(request => request.Source = "b");

        await caller.SetLinkAsync("direct", up: false);
        await watcher.ExpectAsync(Broken, direct.LeaseId);
        await caller.SetLinkAsync("direct", up: false);
        await caller.SetLinkAsync("a-b", up: false);
        await watcher.ExpectAsync(Broken, toB.LeaseId);

        await caller.ReleaseAsync(direct.LeaseId);
        await caller.ReleaseAsync(toB.LeaseId);
        await caller.ApplyAsync(Of(new Pool("b>c", 10) { Ends = new PoolEnds("b", "c", "direct") }));
        await watcher.ExpectAsync(Broken, fromB.LeaseId);
    }

    [Fact]
    public async Task A_token_continues_exactly()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        var leaseIds = await caller.GrantManyAsync(3, Request(1));
        var detour = await caller.GrantAsync(request => request.AvoidLinks.Add("direct"));
        using var first = await Watcher.OpenSyncedAsync(caller);
        await caller.RevokeAsync(leaseIds[0]);
        await first.ExpectAsync(Revoked, leaseIds[0]);
        await caller.SetLinkAsync("a-b", up: false);
        await first.ExpectAsync(Broken, detour.LeaseId);

        await caller.RevokeAsync(leaseIds[1]);
        await caller.SetLinkAsync("direct", up: false);
        using var second = Watcher.Open(caller, new() { ResumeToken = first.Token }, overHttp: true);

        var events = await second.ReadEventsAsync(2);
        Assert.Equal([(Revoked, leaseIds[1]), (Broken, leaseIds[2])], events.Select(told => (told.Kind, told.LeaseId)));
    }

    [Fact]
    public async Task A_watch_that_ends_before_it_is_synced_gets_all_the_broken_leases_again()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var leaseIds = await server.Caller.GrantManyAsync(100, Bulky);
        await server.Caller.SetLinkAsync("direct", up: false);
        using var first = Watcher.Open(server.Caller);
        Assert.InRange((await first.ReadAsync()).Events.Count, 1, 99);

        using var second = Watcher.Open(server.Caller, new() { ResumeToken = first.Token });

        Assert.Equal(leaseIds, (await second.ReadUntilSyncedAsync()).Select(told => told.LeaseId));
    }

    [Fact]
    public async Task A_watcher_hears_of_as_many_leases_that_expire_together_as_the_log_keeps()
    {
        await using var server = await StartAsync(new() { KeptEvents = 10_000 });
        var request = new DecideRequest { RequestType = "flow", Ttl = new Duration { Seconds = 1 } };
        var leaseIds = await server.Caller.GrantManyAsync(10_000, request);
        using var watcher = await Watcher.OpenSyncedAsync(server.Caller);

        server.Clock.AdvanceSeconds(2);
        await server.Caller.StatusAsync();

        var events = await watcher.ReadEventsAsync(leaseIds.Count);
        Assert.True(leaseIds.ToHashSet().SetEquals(events.Where(told => told.Kind == Expired).Select(told => told.LeaseId)));
    }

    [Fact]
    public async Task A_watcher_that_falls_off_the_log_is_told_why_and_its_token_leads_to_a_new_sync()
    {
        await using var server = await StartAsync(new() { KeptEvents = 1000, WriteTimeout = Eventually.Timeout });
        var caller = server.Caller;
        var broken = await caller.GrantAsync(request => request.Target = "b");
        var leaseIds = await caller.GrantManyAsync(8000, Bulky);
        using var slowCaller = server.CallerWith(token: null);
        using var slow = await Watcher.OpenSyncedAsync(slowCaller);
        using var prompt = await Watcher.OpenSyncedAsync(caller);

        foreach (var some in leaseIds.Chunk(1000))
        {
            await caller.RevokeAsync(some);
            Assert.Equal(some, (await prompt.ReadEventsAsync(some.Length)).Select(told => told.LeaseId));
        }

        await caller.SetLinkAsync("a-b", up: false);
        var (status, events) = await slow.ReadToEndAsync();
        Assert.Equal(StatusCode.ResourceExhausted, status.StatusCode);
        Assert.StartsWith("the watch was cut off because it fell further behind", status.Detail);
        Assert.Equal(leaseIds[..events.Count], events.Select(told => told.LeaseId));

        using var resumed = Watcher.Open(caller, new() { ResumeToken = slow.Token });
        var caughtUp = (await resumed.ReadUntilSyncedAsync()).ConvertAll(told => told.LeaseId);
        Assert.InRange(caughtUp.Count, 1000, 2000);
        Assert.Equal([.. leaseIds[^(caughtUp.Count - 1)..], broken.LeaseId], caughtUp);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_watcher_that_does_not_read_loses_its_place_and_is_told_why(bool overHttp)
    {
        await using var server = await StartAsync(new() { MaxWatches = 1, WriteTimeout = TimeSpan.FromMilliseconds(200) });
        var caller = server.Caller;
        await caller.GrantManyAsync(1000, Bulky);
        using var slowCaller = server.CallerWith(token: null);
        using var slow = await Watcher.OpenSyncedAsync(slowCaller, overHttp: overHttp);
        Assert.False(await CanWatchAsync(caller));

        // Each failure tells of all the leases again, so this goes on until the buffers are full, whatever their size.
        await Eventually.TrueAsync(async () =>
        {
            await caller.SetLinkAsync("direct", up: true);
            await caller.SetLinkAsync("direct", up: false);
            return await CanWatchAsync(caller);
        });

        var (status, _) = await slow.ReadToEndAsync();
        Assert.Equal(StatusCode.ResourceExhausted, status.StatusCode);
        Assert.StartsWith("the watch was cut off because its caller read nothing for 0.2 s", status.Detail);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_watcher_that_leaves_gives_its_place_up(bool overHttp)
    {
        await using var server = await StartAsync(new() { MaxWatches = 1 });
        using var leaving = server.CallerWith(token: null);
        var watcher = await Watcher.OpenSyncedAsync(leaving, overHttp: overHttp);
        Assert.False(await CanWatchAsync(server.Caller));
        Assert.True((await server.Caller.DecideAsync()).Admitted);

        watcher.Dispose();

        await Eventually.TrueAsync(() => CanWatchAsync(server.Caller));
        Assert.DoesNotContain(server.Log, line => line.Contains("Exception"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_idle_watch_gets_heartbeats_and_ends_when_the_server_stops(bool overHttp)
    {
        var period = TimeSpan.FromMilliseconds(10);
        await using var server = await StartAsync(new() { HeartbeatPeriod = period, CheckPeriod = period });
        using var caller = server.CallerWith(token: null);
        using var watcher = await Watcher.OpenSyncedAsync(caller, overHttp: overHttp);
        Assert.Equal(new WatchLeasesResponse { ResumeToken = watcher.Token }, await watcher.ReadAsync());

        var ending = watcher.ReadToEndAsync();
        await server.DisposeAsync();

        Assert.Equal(new Status(StatusCode.Unavailable, "the server is stopping"), (await ending).Status);
    }

    [Fact]
    public async Task A_watcher_that_does_not_read_does_not_keep_the_server_from_stopping()
    {
        await using var server = await StartAsync(new() { WriteTimeout = Timeout.InfiniteTimeSpan });
        await server.Caller.GrantManyAsync(2000, Bulky);
        await server.Caller.SetLinkAsync("direct", up: false);
        using var caller = server.CallerWith(token: null);
        using var watcher = Watcher.Open(caller);
        Assert.False((await watcher.ReadAsync()).Synced);

        // By the time that another watch has been sent everything, the first has had the time to fill its buffers.
        using var prompt = Watcher.Open(server.Caller);
        Assert.Equal(2000, (await prompt.ReadUntilSyncedAsync()).Count);

        await server.DisposeAsync().AsTask().WaitAsync(Eventually.Timeout, Eventually.Cancel);
    }

    [Fact]
    public async Task A_bad_request_names_its_field()
    {
        await using var server = await TestServer.StartAsync(Ring());
        using var live = await Watcher.OpenSyncedAsync(server.Caller);
        (WatchLeasesRequest Request, string Message)[] cases =
        [
            (new() { ResumeToken = "nonsense" }, "resume_token: is not one that this call gave"),
            (new() { ResumeToken = live.Token.Replace("-0-", "-7-") }, "resume_token: is not one that this call gave"),
            (new() { ResumeToken = new string('x', 5000) }, "resume_token: is longer than"),
            (new() { Domain = "defualt" }, "domain: there is no domain \"defualt\""),
        ];

        foreach (var (request, message) in cases)
        {
            foreach (var overHttp in new[] { false, true })
            {
                using var watcher = Watcher.Open(server.Caller, request, overHttp);
                Assert.StartsWith(message, (await watcher.ReadToEndAsync()).Status.Detail);
            }
        }
    }

    private static Task<TestServer> StartAsync(WatchLimits limits) => TestServer.StartAsync(Ring(), new ServerOptions { Watches = limits });

    /// <returns>False if there is no place for another watch.</returns>
    private static async Task<bool> CanWatchAsync(Caller caller)
    {
        using var watcher = Watcher.Open(caller);
        try
        {
            await watcher.ReadAsync();
            return true;
        }
        catch (RpcException error) when (error.Status.Detail.StartsWith("too many calls", StringComparison.Ordinal))
        {
            return false;
        }
    }
}
