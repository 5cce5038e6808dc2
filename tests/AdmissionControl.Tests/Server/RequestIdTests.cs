using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using AdmissionControl.Client;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

/// <summary>A request id names one request: two never become one, and one that is over takes nothing.</summary>
public sealed class RequestIdTests : IAsyncLifetime
{
    private const string Cancel = """{"requestId": "late", "cancel": true}""";

    private readonly TempDirectory _directory = new();
    private readonly TestClock _clock = new();
    private TestServer _server = null!;

    private Caller Caller => _server.Caller;

    public async ValueTask InitializeAsync()
    {
        // Nearly every entry starts a snapshot, so what is remembered must come through those too.
        var options = new ServerOptions
        {
            Storage = new SqliteStorage(_directory["data"]),
            Time = _clock,
            Journal = new() { SmallestCompactedBytes = 0 },
            Limits = new() { MaxRememberedEnded = 100 },
        };
        _server = await TestServer.StartAsync(Plans.Link(5), options);
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _directory.Dispose();
    }

    [Fact]
    public async Task A_body_that_is_not_UTF8_is_refused()
    {
        // The id is a Russian word in Windows-1251.
        byte[] body = [.. """{"requestType": "flow", "requestId": " """u8, 0xEF, 0xF3, 0xF2, 0xFC, .. "\"}"u8];
        using var response = await Caller.Http.PostAsync("/v1/decide", new ByteArrayContent(body), Eventually.Cancel);
        await AssertRefusedAsync(response, "body: is not UTF-8");
    }

    [Theory]
    [InlineData("""{"requestType": "flow", "requestId": "a", "requestId": "b"}""")]
    [InlineData("""{"requestType": "flow", "requestId": "a", "request_id": "b"}""")]
    [InlineData("""{"requestType": "flow", "requestId": "a", "request\u0049d": "b"}""")]
    public async Task A_repeated_key_is_refused(string body)
    {
        using var response = await Caller.Http.PostAsync("/v1/decide", new StringContent(body, Encoding.UTF8), Eventually.Cancel);
        await AssertRefusedAsync(response, "request_id: is given twice");
    }

    [Theory]
    [InlineData("requestType=flow&requestType=flow", "is given twice")]
    [InlineData("requestType=flow&request_type=flow", "is given twice")]
    [InlineData("requestType=%EF%F3", "query: is not UTF-8")]
    public async Task A_query_is_held_to_the_same_rules(string query, string message)
    {
        using var response = await Caller.Http.GetAsync($"/v1/leases?{query}", Eventually.Cancel);
        await AssertRefusedAsync(response, message);
    }

    [Fact]
    public async Task The_command_and_the_client_refuse_an_id_that_is_not_whole_text()
    {
        // The runtime turns each byte of an argument that is not UTF-8 into this one character.
        (await RunAsync("decide", "flow", "--request-id", "\ufffd\ufffd")).AssertFailed(2, "--request-id: expected");
        (await RunAsync("release", "--request-id", "\ufffd\ufffd")).AssertFailed(2, "--request-id: expected");

        using var client = new AdmissionClient(new Uri(Caller.GrpcUrl));
        var error = await Assert.ThrowsAsync<RpcException>(() => client.DecideAsync("flow", null, "a\ud800", Eventually.Cancel));
        Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
    }

    [Fact]
    public async Task A_Decide_that_comes_after_its_cancellation_takes_nothing_for_ten_minutes_across_restarts()
    {
        var (status, answer) = await Caller.PostAsync("/v1/release", Cancel);
        Assert.Equal(HttpStatusCode.OK, status);
        Assert.False((bool)answer["released"]!);
        await AssertCancelledAsync();

        for (var churn = 0; churn < 100; churn++)
        {
            await Caller.ReleaseAsync((await Caller.DecideAsync()).LeaseId);
        }

        await _server.DisposeAsync();
        await InitializeAsync();
        _clock.AdvanceSeconds(599);
        await AssertCancelledAsync();
        _clock.AdvanceSeconds(1);
        Assert.True((await Caller.DecideAsync(requestId: "late")).Admitted);

        async Task AssertCancelledAsync()
        {
            var late = (await Caller.PostAsync("/v1/decide", """{"requestType": "flow", "requestId": "late"}""")).Body;
            Assert.Equal((false, true), ((bool)late["admitted"]!, (bool)late["ended"]!));
            Assert.Equal(("REASON_ENDED", ""), ((string?)late["reason"], (string?)late["leaseId"]));
            Assert.Equal(0, (await Caller.StatusAsync()).ActiveLeases);
        }
    }

    [Fact]
    public async Task A_cancellation_releases_a_lease_that_was_granted_and_a_plain_release_closes_nothing()
    {
        await Caller.PostAsync("/v1/release", """{"requestId": "late"}""");
        Assert.True((await Caller.DecideAsync(requestId: "late")).Admitted);
        Assert.Equal("released\n", (await RunAsync("release", "--request-id", "late", "--cancel")).Succeeded().Out);
        Assert.False((bool)(await Caller.PostAsync("/v1/release", Cancel)).Body["released"]!);
        Assert.Equal(0, (await Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task Cancellations_are_remembered_in_bounded_number()
    {
        await Caller.PostAsync("/v1/release", Cancel);
        for (var other = 0; other < 100; other++)
        {
            await Caller.PostAsync("/v1/release", Cancel.Replace("late", $"{other}"));
        }

        Assert.False((await Caller.DecideAsync(requestId: "0")).Admitted);
        Assert.True((await Caller.DecideAsync(requestId: "late")).Admitted);
    }

    [Fact]
    public async Task The_command_leads_with_ended_when_an_id_is_over()
    {
        await Caller.ReleaseAsync((await Caller.DecideAsync(requestId: "once")).LeaseId);
        var repeated = (await RunAsync("decide", "flow", "--request-id", "once")).Succeeded().Out;
        Assert.StartsWith("ended ", repeated);
        Assert.DoesNotContain("admitted", repeated);

        var typed = (await RunAsync("decide", "flow", "--request-id", "once", "--json")).Json;
        Assert.Equal((true, true), ((bool)typed["admitted"]!, (bool)typed["ended"]!));

        await Caller.PostAsync("/v1/release", Cancel);
        Assert.StartsWith("ended ", (await RunAsync("decide", "flow", "--request-id", "late")).Succeeded().Out);
    }

    private async Task AssertRefusedAsync(HttpResponseMessage response, string message)
    {
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        var body = JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
        Assert.Contains(message, (string?)body["message"]);
        Assert.Equal(0, (await Caller.StatusAsync()).ActiveLeases);
    }

    private Task<CommandRun> RunAsync(params string[] args) => CommandRun.OfAsync([.. args, "--server", Caller.GrpcUrl]);
}
