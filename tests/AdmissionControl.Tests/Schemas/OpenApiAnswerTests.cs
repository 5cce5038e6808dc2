using System.Text.Json.Nodes;
using AdmissionControl.Server;
using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Schemas;

/// <summary>Makes real calls. <see cref="DescribedCaller"/> checks each request and answer against the served description.</summary>
public sealed class OpenApiAnswerTests : IDisposable
{
    private const string Callers = """
        version: 1
        callers:
          olga: {role: operator, token: secret-of-the-operator}
          west: {role: viewer, token: secret-of-the-westerner, domains: [west]}
        """;

    private const string Routed = """
        "source": "oslo", "target": "bergen", "bandwidth": 50, "maxHops": 3, "maxLatency": "0.050s", "label": "é"
        """;

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("v1/plan.json", "\"requestType\": \"either\"", "left")]
    [InlineData("v2/plan.json", Routed, "oslo>bergen")]
    public async Task Every_route_answers_as_described(string planFixture, string requestFields, string pool)
    {
        await using var server = await StartAsync(planFixture);
        var contract = await FetchContractAsync(server);
        var api = new DescribedCaller(contract, server.Caller.Http);

        var decision = await api.CallAsync("POST /v1/decide", 200, $$"""{{{requestFields}}, "requestId": "r", "ttl": "60s"}""");
        var lease = $$"""{"leaseId": "{{decision["leaseId"]}}"}""";
        Assert.True((bool)decision["admitted"]!);
        await api.CallAsync("GET /v1/explain", 200, parameters: $"{{{requestFields}}}");
        await api.CallAsync("POST /v1/renew", 200, $$"""{"leaseIds": ["{{decision["leaseId"]}}", "unknown"], "ttl": "0.5s"}""");
        await api.CallAsync("POST /v1/modify", 200, lease);
        await api.CallAsync("GET /v1/lease", 200, parameters: lease);
        await api.CallAsync("GET /v1/leases", 200, parameters: """{"pageSize": 10, "broken": false}""");
        await api.CallAsync("POST /v1/capacity", 200, $$"""{"pool": "{{pool}}", "capacity": 9007199254740993}""");
        await api.CallAsync("GET /v1/status", 200, parameters: """{"includeNodes": true}""");
        await api.CallAsync("POST /v1/release", 200, lease);
        await api.CallAsync("GET /v1/traffic", 200);

        // The answers for a lease that has ended leave the most out.
        await api.CallAsync("POST /v1/modify", 200, lease);
        await api.CallAsync("POST /v1/decide", 200, $$"""{{{requestFields}}, "requestId": "r", "ttl": "60s"}""");

        await WatchRevocationAsync(api, requestFields, pool);
        await SwapPlanAsync(api);
        foreach (var route in new[] { "GET /healthz", "GET /readyz", "GET /metrics", "GET /openapi.json" })
        {
            await api.CallAsync(route, 200);
        }

        // Only a routed model has links, so that route has a test of its own.
        var untried = contract.Operations.Keys.Where(route => !api.Seen.Contains($"{route} 200"));
        Assert.Equal(["POST /v1/link"], untried);
    }

    [Fact]
    public async Task A_protected_flow_and_its_failure_are_answered_as_described()
    {
        await using var server = await TestServer.StartAsync(RoutedPlans.Of(
            from source in "abc"
            from target in "abc"
            where source != target
            select RoutedPlans.Arc($"{source}", $"{target}", 10)));
        var api = new DescribedCaller(await FetchContractAsync(server), server.Caller.Http);
        const string Request = """{"source": "a", "target": "b", "bandwidth": 6, "bidirectional": true, "backup": true}""";

        await api.CallAsync("GET /v1/explain", 200, parameters: Request);
        var granted = await api.CallAsync("POST /v1/decide", 200, Request);
        var blocked = await api.CallAsync("POST /v1/decide", 200, Request);
        var down = await api.CallAsync("POST /v1/link", 200, """{"link": "a-b", "up": false}""");
        var moved = await api.CallAsync("POST /v1/modify", 200, $$"""{"leaseId": "{{granted["leaseId"]}}", "backup": false}""");
        var avoiding = await api.CallAsync(
            "GET /v1/explain", 200, parameters: """{"source": "a", "target": "c", "bandwidth": 1, "avoidLinks": ["a-c", "b-c"]}""");

        Assert.NotEmpty(granted["backupReturnHops"]!.AsArray());
        Assert.Equal("REASON_FULL", (string?)blocked["reason"]);
        Assert.Single(down["leases"]!.AsArray());
        Assert.True((bool)moved["modified"]!);
        Assert.Equal("ROUTE_CAUSE_EXCLUDED", (string?)avoiding["cause"]);
    }

    [Theory]
    [InlineData("v1/plan.json")]
    [InlineData("v2/plan.json")]
    public async Task Every_call_fails_as_described(string planFixture)
    {
        await using var server = await StartAsync(planFixture, new() { CredentialsFile = _directory.Write("callers.yaml", Callers) });
        using var olga = server.CallerWith("secret-of-the-operator");
        using var west = server.CallerWith("secret-of-the-westerner");
        var contract = await FetchContractAsync(server);
        var nobody = new DescribedCaller(contract, server.Caller.Http);
        var outsider = new DescribedCaller(contract, west.Http);
        var api = new DescribedCaller(contract, olga.Http);

        foreach (var route in contract.Operations.Where(operation => operation.Value["security"]!.AsArray().Count > 0).Select(Route))
        {
            await nobody.CallAsync(route, 401);
            await outsider.CallAsync(route, 403, parameters: route == "GET /v1/lease" ? """{"leaseId": "x"}""" : "{}");
            if (route.StartsWith("POST", StringComparison.Ordinal))
            {
                await api.SendBadBodyAsync(route, """{"unheardOf": 1}""");
            }
            else if (route != "GET /metrics")
            {
                await api.CallAsync(route, 400, parameters: """{"domain": "Not a name"}""");
            }
        }

        await api.SendBadBodyAsync("POST /v1/link", """{"link": "north-1"}""");
        await api.SendBadBodyAsync("POST /v1/renew", """{"leaseIds": ["x"], "ttl": "1m"}""");
        await api.CallAsync("POST /v1/decide", 404, """{"requestType": "other"}""");
        await api.CallAsync("POST /v1/link", 404, """{"link": "other", "up": true}""");
        await api.CallAsync("GET /v1/lease", 404, parameters: """{"requestId": "other"}""");
        await api.CallAsync("GET /v1/plan", 404, parameters: """{"version": 99}""");
        await api.CallAsync("GET /v1/watch", 404, parameters: """{"domain": "other"}""");
        await api.CallAsync("POST /v1/release", 413, $$"""{"leaseId": "{{new string('x', ApiLimits.MaxMessageBytes)}}"}""");

        static string Route(KeyValuePair<string, JsonNode> operation) => operation.Key;
    }

    [Fact]
    public async Task Conflicts_limits_and_a_stopping_server_are_answered_as_described()
    {
        var options = new ServerOptions { Limits = new() { MaxLiveLeases = 1 }, Drain = TimeSpan.FromSeconds(1) };
        await using var server = await TestServer.StartAsync(Plans.Link(2), options);
        var api = new DescribedCaller(await FetchContractAsync(server), server.Caller.Http);

        var lease = await api.CallAsync("POST /v1/decide", 200, """{"requestType": "flow", "requestId": "r"}""");
        await api.CallAsync("POST /v1/decide", 409, """{"requestType": "flow", "requestId": "r", "ttl": "5s"}""");
        await api.CallAsync("POST /v1/modify", 409, $$"""{"leaseId": "{{lease["leaseId"]}}", "expectedRevision": 7}""");
        await api.CallAsync("POST /v1/decide", 429, """{"requestType": "flow"}""");

        await using var watch = api.StreamAsync("GET /v1/watch").GetAsyncEnumerator(Eventually.Cancel);
        await ReadUntilAsync(watch, line => (bool)line["synced"]!);
        var stopping = server.Server.RunAsync(new CancellationToken(canceled: true));
        await Eventually.TrueAsync(async () => !await server.Caller.IsReadyAsync());
        await api.CallAsync("GET /readyz", 503);

        await server.AdvanceUntilAsync(() => Task.FromResult(stopping.IsCompleted));
        await ReadUntilAsync(watch, line => line["error"] is not null);
        Assert.True(await stopping);
    }

    [Fact]
    public async Task A_failing_store_is_answered_as_described()
    {
        using var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await TestServer.StartAsync(Plans.Link(2), new() { Storage = store });
        var api = new DescribedCaller(await FetchContractAsync(server), server.Caller.Http);
        await api.CallAsync("POST /v1/decide", 200, """{"requestType": "flow"}""");

        store.FailsBefore = true;

        await api.CallAsync("POST /v1/decide", 503, """{"requestType": "flow"}""");
    }

    private static async Task<ApiContract> FetchContractAsync(TestServer server) => new(await server.Caller.GetAsync("/openapi.json"));

    private static Task<TestServer> StartAsync(string planFixture, ServerOptions? options = null)
    {
        var file = Plans.Text(File.ReadAllText(Repository.Fixture(planFixture)));
        return TestServer.StartAsync(PlanSource.OfPlan(file, follow: false), options);
    }

    private static async Task ReadUntilAsync(IAsyncEnumerator<JsonNode> lines, Func<JsonNode, bool> isWanted)
    {
        do
        {
            Assert.True(await lines.MoveNextAsync(), "The stream ended before the line came.");
        }
        while (!isWanted(lines.Current));
    }

    private static async Task WatchRevocationAsync(DescribedCaller api, string requestFields, string pool)
    {
        await using var watch = api.StreamAsync("GET /v1/watch", """{"allHolders": true}""").GetAsyncEnumerator(Eventually.Cancel);
        await ReadUntilAsync(watch, line => (bool)line["synced"]!);

        await api.CallAsync("POST /v1/decide", 200, $"{{{requestFields}}}");
        var revocation = await api.CallAsync("POST /v1/revoke", 200, $$"""{"pool": "{{pool}}"}""");
        Assert.Equal(1, (int)revocation["revoked"]!);
        await ReadUntilAsync(watch, line => line["events"]!.AsArray().Count > 0);
    }

    private static async Task SwapPlanAsync(DescribedCaller api)
    {
        var plan = await api.CallAsync("GET /v1/plan", 200);
        plan["$schema"] = "plan.schema.json";
        var ifMatch = new JsonObject { ["If-Match"] = api.LastETag, ["source"] = "a test" }.ToJsonString();

        await api.CallAsync("POST /v1/plan", 200, plan.ToJsonString(), """{"validateOnly": true, "expectedVersion": 1}""");
        await api.CallAsync("POST /v1/plan", 200, plan.ToJsonString(), ifMatch);
        await api.CallAsync("POST /v1/plan", 409, plan.ToJsonString(), ifMatch);
    }
}
