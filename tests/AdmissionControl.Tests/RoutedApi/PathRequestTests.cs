using Admission.V1;
using AdmissionControl.Client;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Client;
using Grpc.Core;

namespace AdmissionControl.Tests.RoutedApi;

/// <summary>Tests the .NET client's requests by their ends.</summary>
public sealed class PathRequestTests
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly PathRequest Wide = new("oslo", "bergen", 2000);

    [Fact]
    public async Task A_lease_has_its_hops_in_order_renews_itself_and_is_released_on_dispose()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        using var client = Connect(server, new() { Time = server.Clock });

        var lease = (await DecideAsync(client, Wide)).Lease!;
        Assert.Equal([("oslo", "voss"), ("voss", "bergen")], lease.Hops.Select(hop => (hop.From, hop.To)));
        Assert.Equal(("2", 2000, ""), (lease.Hops[0].Attributes["port"], lease.Uses["west"], lease.Pattern));

        var firstExpiry = (await ListLeasesAsync(server)).Single().ExpireTime;
        server.Clock.AdvanceSeconds(20);
        await server.AdvanceUntilAsync(async () => (await ListLeasesAsync(server)).Single().ExpireTime > firstExpiry, 0.001);

        await lease.DisposeAsync();
        Assert.Empty(await ListLeasesAsync(server));
    }

    [Fact]
    public async Task A_lost_answer_is_asked_for_again_and_takes_one_lease()
    {
        using var directory = new TempDirectory();
        using var store = new FaultyStore(new SqliteStore(directory.Root));
        await using var server = await TestServer.StartAsync(Fjords.Priced(), new ServerOptions { Storage = store });
        await server.Caller.StatusAsync();
        using var client = Connect(server, new() { RetryFor = Eventually.Timeout });

        store.FailsOnceAfter = true;
        var lease = (await DecideAsync(client, Wide)).Lease!;

        Assert.False(store.FailsOnceAfter);
        Assert.Equal(lease.Hops, (await ListLeasesAsync(server)).Single().Hops);
    }

    [Fact]
    public async Task A_request_id_gets_its_path_again_until_its_lease_has_ended()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        using var client = Connect(server, new() { Time = server.Clock });

        var first = (await DecideAsync(client, Wide, "flow-1")).Lease!;
        var again = (await DecideAsync(client, Wide, "flow-1")).Lease!;
        Assert.Equal(first.Id, again.Id);
        Assert.Equal(first.Hops, again.Hops);

        await again.ReleaseAsync(Eventually.Cancel);
        var error = await Assert.ThrowsAsync<RpcException>(() => DecideAsync(client, Wide, "flow-1"));
        Assert.Equal(StatusCode.AlreadyExists, error.StatusCode);
    }

    [Fact]
    public async Task Every_field_is_sent_and_a_caller_who_gives_up_cancels_the_request()
    {
        await using var server = await SilentDecider.StartAsync();
        using var client = new AdmissionClient(server.Url);
        using var giveUp = new CancellationTokenSource();
        var request = new PathRequest("a", "b", 7)
        {
            ServiceClass = "gold",
            MaxHops = 3,
            MaxLatency = TimeSpan.FromMicroseconds(1500),
            AvoidLinks = ["l", "m"],
            AvoidNodes = ["n"],
            Label = "mine",
        };

        var decision = client.DecideAsync(request, Minute, cancellationToken: giveUp.Token);
        var sent = (await server.Operations.ReadAsync(Eventually.Cancel)).Decide;
        await giveUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => decision);

        var expected = DecideRequest.Parser.ParseJson($$"""
            {"source": "a", "target": "b", "bandwidth": 7, "serviceClass": "gold", "maxHops": 3, "maxLatency": "0.0015s",
             "avoidLinks": ["l", "m"], "avoidNodes": ["n"], "label": "mine", "ttl": "60s", "requestId": "{{sent.RequestId}}"}
            """);
        Assert.Equal(expected, sent);
        var release = (await server.Operations.ReadAsync(Eventually.Cancel)).Release;
        Assert.Equal((sent.RequestId, true), (release.RequestId, release.Cancel));
    }

    [Fact]
    public async Task A_bad_request_fails_alone_and_names_its_field()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        using var client = Connect(server, new() { Time = server.Clock });
        Dictionary<string, PathRequest> requestsByField = new()
        {
            ["target"] = new("oslo", "nowhere", 1),
            ["max_hops"] = new("oslo", "bergen", 1) { MaxHops = 0 },
            ["label"] = new("oslo", "bergen", 1) { Label = "\ud800" },
            ["avoid_links"] = new("oslo", "bergen", 1) { AvoidLinks = [.. Enumerable.Repeat(new string('x', 2000), 1000)] },
        };
        foreach (var (field, request) in requestsByField)
        {
            var error = await Assert.ThrowsAsync<RpcException>(() => DecideAsync(client, request));
            Assert.StartsWith($"{field}: ", error.Status.Detail);
        }

        var block = await DecideAsync(client, new PathRequest("oslo", "bodo", 1));
        Assert.Equal((false, Reason.NoPath), (block.Admitted, block.Reason));
    }

    private static AdmissionClient Connect(TestServer server, AdmissionClientOptions options) =>
        new(new Uri(server.Caller.GrpcUrl), options);

    private static Task<Decision> DecideAsync(AdmissionClient client, PathRequest request, string? requestId = null) =>
        client.DecideAsync(request, Minute, requestId, Eventually.Cancel);

    private static async Task<IList<ActiveLease>> ListLeasesAsync(TestServer server)
    {
        var page = await server.Caller.Operator.ListLeasesAsync(new(), cancellationToken: Eventually.Cancel);
        return page.Leases;
    }
}
