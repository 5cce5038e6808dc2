using System.Net;
using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Server;

/// <summary>Requests by their ends, through a real server.</summary>
public sealed class RoutedDecideTests
{
    [Fact]
    public async Task A_request_by_its_ends_gets_ordered_hops_and_holds_each_of_them()
    {
        await using var server = await TestServer.StartAsync(Triangle());

        var answer = await DecideAsync(server, Request(30));

        Assert.True(answer.Admitted);
        Assert.Equal(Reason.Admitted, answer.Reason);
        Assert.Equal("", answer.Pattern);
        Assert.Equal(new Dictionary<string, long> { ["a>b"] = 30, ["b>c"] = 30 }, answer.Uses);
        Hop[] expected =
        [
            new() { Pool = "a>b", Link = "a-b", From = "a", To = "b", Attributes = { ["port"] = "2" } },
            new() { Pool = "b>c", Link = "b-c", From = "b", To = "c" },
        ];
        Assert.Equal(expected, answer.Hops);
        await AssertUseAsync(server, 0, 30, 30);

        Assert.True((await server.Caller.RenewAsync(answer.LeaseId)).Renewed);
        Assert.True(await server.Caller.ReleaseAsync(answer.LeaseId));
        await AssertUseAsync(server, 0, 0, 0);
    }

    [Theory]
    [InlineData("", "a>c")]
    [InlineData(""" "maxLatency": "0.002s" """, "a>b b>c")]
    [InlineData(""" "maxLatency": "315576000000s" """, "a>c")]
    [InlineData(""" "maxLatency": "0s" """, "")]
    [InlineData(""" "avoidLinks": ["direct"] """, "a>b b>c")]
    [InlineData(""" "avoid_links": ["direct"], "max_hops": 1 """, "")]
    [InlineData(""" "avoidLinks": ["direct"], "avoidNodes": ["b"] """, "")]
    public async Task The_limits_of_a_request_choose_its_path(string limits, string path)
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var separator = limits.Length > 0 ? "," : "";

        var (status, body) = await server.Caller.PostAsync(
            "/v1/decide", $$"""{"source": "a", "target": "c", "bandwidth": 1{{separator}}{{limits}}}""");

        Assert.Equal(HttpStatusCode.OK, status);
        Assert.Equal(path, string.Join(' ', body["hops"]!.AsArray().Select(hop => (string?)hop!["pool"])));
        Assert.Equal(path.Length > 0 ? "REASON_ADMITTED" : "REASON_NO_PATH", (string?)body["reason"]);
    }

    [Fact]
    public async Task A_block_gives_its_reason_and_takes_nothing()
    {
        var priced = TriangleJson().Replace("\"ranking\"", """ "prices": {"b>c": {"step": 50, "curve": [2, 0]}}, "ranking" """);
        await using var server = await TestServer.StartAsync(Parse(priced));
        await DecideAsync(server, Request(60));
        var bulk = Request(20);
        bulk.ServiceClass = "bulk";

        Assert.Equal(new DecideResponse { Reason = Reason.KeptForOthers, PlanVersion = 1 }, await DecideAsync(server, bulk));
        Assert.Equal(new DecideResponse { Reason = Reason.Full, PlanVersion = 1 }, await DecideAsync(server, Request(41)));
        Assert.Equal(new DecideResponse { Reason = Reason.NoPath, PlanVersion = 1 }, await DecideAsync(server, Request(101)));
        await AssertUseAsync(server, 0, 60, 60);
    }

    [Fact]
    public async Task A_repeat_gets_the_same_answer_after_its_pools_have_left_the_model_and_after_a_restart()
    {
        using var directory = new TempDirectory();
        var clock = new TestClock();
        var routed = Request(30, "routed");
        routed.Label = "läbel";
        routed.AvoidLinks.Add("direct");
        var typed = new DecideRequest { RequestType = "flow", RequestId = "typed", Label = "other" };

        List<DecideResponse> first;
        await using (var server = await StartAsync())
        {
            first = await DecideBothAsync(server);
            await server.Caller.ApplyAsync(Plans.Link(1));
            Assert.Equal(first, await DecideBothAsync(server));
        }

        await using var restarted = await StartAsync();
        Assert.Equal(first, await DecideBothAsync(restarted));
        await AssertUseAsync(restarted, 0, 31, 31);

        await restarted.Caller.ReleaseAsync(first[0].LeaseId);
        await restarted.Caller.ReleaseAsync(first[1].LeaseId);
        await AssertUseAsync(restarted, 0);

        Task<TestServer> StartAsync() =>
            TestServer.StartAsync(Triangle(), new ServerOptions { Storage = new SqliteStorage(directory["data"]), Time = clock });

        async Task<List<DecideResponse>> DecideBothAsync(TestServer server) =>
            [await DecideAsync(server, routed), await DecideAsync(server, typed)];
    }

    [Fact]
    public async Task The_same_id_with_any_other_content_is_an_error()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var first = await DecideAsync(server, Request(1, "id"));
        await server.Caller.DecideAsync("flow", "typed");
        Action<DecideRequest>[] changes =
        [
            request => request.Source = "b",
            request => request.Target = "b",
            request => request.Target = "nowhere",
            request => request.Bandwidth = 2,
            request => request.ServiceClass = "bulk",
            request => request.MaxHops = 5,
            request => request.MaxLatency = new Duration(),
            request => request.AvoidLinks.Add("a-b"),
            request => request.AvoidNodes.Add("b"),
            request => request.Label = "new",
            request => request.Ttl = new Duration { Seconds = 1 },
            request => request.RequestId = "typed",
        ];
        List<DecideRequest> others =
        [
            new() { RequestType = "flow", RequestId = "id" },
            new() { RequestType = "flow", RequestId = "typed", Label = "new" },
        ];
        foreach (var change in changes)
        {
            others.Add(Request(1, "id"));
            change(others[^1]);
        }

        foreach (var other in others)
        {
            var error = await Assert.ThrowsAsync<RpcException>(() => DecideAsync(server, other));
            Assert.Equal(StatusCode.AlreadyExists, error.StatusCode);
            Assert.StartsWith("request_id: ", error.Status.Detail);
        }

        var withItsClass = Request(1, "id");
        withItsClass.ServiceClass = "gold";
        Assert.Equal(first, await DecideAsync(server, withItsClass));
    }

    [Fact]
    public async Task A_repeat_whose_lease_has_ended_is_not_admitted_unless_it_is_typed()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var routed = await DecideAsync(server, Request(1, "routed"));
        var typed = await server.Caller.DecideAsync("flow", "typed");
        Assert.Equal("a>b b>c", PoolsOf(typed.Hops));
        await server.Caller.ReleaseAsync(routed.LeaseId);
        await server.Caller.ReleaseAsync(typed.LeaseId);

        var routedAgain = await DecideAsync(server, Request(1, "routed"));
        var typedAgain = await server.Caller.DecideAsync("flow", "typed");

        var expected = new DecideResponse { Ended = true, Reason = Reason.Ended, LeaseId = routed.LeaseId, PlanVersion = 1 };
        expected.ExpireTime = routedAgain.ExpireTime;
        Assert.Equal(expected, routedAgain);
        Assert.True(typedAgain is { Admitted: true, Ended: true, Reason: Reason.Admitted, Pattern: "path", Uses.Count: 2, Hops.Count: 0 });
    }

    [Fact]
    public async Task A_cancelled_request_id_takes_nothing()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var cancel = new ReleaseRequest { RequestId = "late", Cancel = true };
        await server.Caller.Admission.ReleaseAsync(cancel, cancellationToken: Eventually.Cancel);

        var answer = await DecideAsync(server, Request(1, "late"));

        Assert.Equal(new DecideResponse { Ended = true, Reason = Reason.Ended, PlanVersion = 1 }, answer);
    }

    [Fact]
    public async Task Operators_list_and_revoke_leases_of_both_kinds()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var operators = server.Caller.Operator;
        var request = Request(30);
        request.Label = "video";
        var detour = await DecideAsync(server, request);
        await DecideAsync(server, Request(5));
        var typed = await DecideAsync(server, new DecideRequest { RequestType = "flow", Label = "voice" });

        var closed = await operators.SetPoolCapacityAsync(new() { Pool = "b>c", Capacity = 0 }, cancellationToken: Eventually.Cancel);

        var expected = new ActiveLease
        {
            LeaseId = detour.LeaseId,
            Uses = { detour.Uses },
            ExpireTime = detour.ExpireTime,
            Source = "a",
            Target = "c",
            Bandwidth = 30,
            ServiceClass = "gold",
            Hops = { detour.Hops },
            Label = "video",
            StartTime = Timestamp.FromDateTimeOffset(server.Clock.GetUtcNow()),
            Revision = 1,
        };
        Assert.Equal(2, closed.Leases.Count);
        Assert.Equal(expected, closed.Leases[0]);
        Assert.True(closed.Leases[1] is { RequestType: "flow", Label: "voice", Source: "", Bandwidth: 0 });
        Assert.Equal(typed.Hops, closed.Leases[1].Hops);

        var ofType = await operators.ListLeasesAsync(new() { RequestType = "flow" }, cancellationToken: Eventually.Cancel);
        Assert.Equal(typed.LeaseId, ofType.Leases.Single().LeaseId);

        var revoked = await operators.RevokeLeasesAsync(new() { Pool = "b>c" }, cancellationToken: Eventually.Cancel);
        Assert.Equal(2, revoked.Revoked);
        await AssertUseAsync(server, 5, 0, 0);
    }

    private static async Task<DecideResponse> DecideAsync(TestServer server, DecideRequest request) =>
        await server.Caller.Admission.DecideAsync(request);

    private static async Task AssertUseAsync(TestServer server, params long[] expectedByPool)
    {
        var status = await server.Caller.StatusAsync();
        Assert.Equal(expectedByPool, status.Pools.Select(pool => pool.Used));
    }
}
