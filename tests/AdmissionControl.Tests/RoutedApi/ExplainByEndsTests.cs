using System.Net;
using System.Text.Json.Nodes;
using Admission.V1;
using AdmissionControl.Core;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using RouteCause = Admission.V1.RouteCause;

namespace AdmissionControl.Tests.RoutedApi;

public sealed class ExplainByEndsTests
{
    [Fact]
    public async Task Explain_gives_the_reason_and_the_path_that_Decide_then_gives()
    {
        var random = new Random(1);
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        HashSet<RouteCause> causesSeen = [];
        for (var round = 0; round < 25; round++)
        {
            // Leases outlive each swap, so some pools are over their new capacities.
            var plan = RandomRoutes.NextPlan(random);
            await server.Caller.ApplyAsync(plan);
            await server.Caller.Operator.SetPoolCapacityAsync(
                new() { Pool = $"pool{random.Next(3)}", Capacity = random.Next(9) }, cancellationToken: Eventually.Cancel);
            for (var step = 0; step < 30; step++)
            {
                var request = ToMessage(RandomRoutes.NextRequest(random, plan.Model.Graph), plan.Model);
                var explanation = await ExplainAsync(server, request);
                var decision = await server.DecideAsync(request);

                Assert.Equal((decision.Reason, decision.PlanVersion), (explanation.Reason, explanation.PlanVersion));
                if (decision.Admitted)
                {
                    Assert.Equal(decision.Hops.Select(hop => (hop.Pool, hop.To)), explanation.Hops.Select(hop => (hop.Pool, hop.To)));
                }

                causesSeen.Add(explanation.Cause);
                server.Clock.AdvanceSeconds(40);
            }
        }

        Assert.Equal(10, causesSeen.Count);
    }

    [Fact]
    public async Task A_request_that_is_kept_for_others_shows_its_prices_and_takes_nothing()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        await server.DecideAsync(Fjords.Request(3000));
        var before = await server.Caller.StatusAsync();

        var kept = await ExplainAsync(server, Fjords.Request(2000));
        Assert.Equal((Reason.KeptForOthers, RouteCause.PriceAboveReward, "standard"), (kept.Reason, kept.Cause, kept.ServiceClass));
        Assert.Equal((27_500, 20_000), (kept.Price, kept.Reward));
        Assert.Equal(
            [("east", 5000, 7000, 10_000, false), ("west", 22_500, 2000, 5000, true)],
            kept.Hops.Select(hop => (hop.Pool, hop.Price!.Value, hop.Free, hop.Capacity, hop.Obstacle)));
        Assert.Equal("2", kept.Hops[0].Attributes["port"]);

        Assert.Equal(RouteCause.PriceCovered, (await ExplainAsync(server, Fjords.Request(2000, "gold"))).Cause);
        Assert.Equal(RouteCause.AlwaysAdmit, (await ExplainAsync(server, Fjords.Request(2000, "vital"))).Cause);
        Assert.Equal(before, await server.Caller.StatusAsync());

        await server.Caller.ApplyAsync(Fjords.Priced(Fjords.Links + Fjords.Classes));
        Assert.Equal(RouteCause.NoForecast, (await ExplainAsync(server, Fjords.Request(2000))).Cause);
    }

    [Fact]
    public async Task A_full_request_shows_which_hops_lack_room()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        await server.DecideAsync(Fjords.Request(3000));

        var full = await ExplainAsync(server, Fjords.Request(4000));

        Assert.Equal((Reason.Full, RouteCause.NoRoom, null), (full.Reason, full.Cause, full.Price));
        Assert.Equal([("east", 10_000, false), ("west", null, true)], full.Hops.Select(hop => (hop.Pool, hop.Price, hop.Obstacle)));
    }

    [Fact]
    public async Task Explanations_at_the_same_time_do_not_disturb_each_other_or_the_decisions()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        await Parallel.ForAsync(0, 400, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (number, _) =>
        {
            var isWide = number % 2 == 0;
            var explanation = await ExplainAsync(server, Fjords.Request(isWide ? 2000 : 1));
            var decision = await server.DecideAsync(Fjords.Request(1));

            Assert.Equal(isWide ? "east west" : "direct", string.Join(' ', explanation.Hops.Select(hop => hop.Pool)));
            Assert.Equal("direct", decision.Hops.Single().Pool);
        });
    }

    [Theory]
    [InlineData("bandwidth=1", "ROUTE_CAUSE_PRICE_COVERED")]
    [InlineData("bandwidth=1&avoidLinks=coast", "ROUTE_CAUSE_PRICE_COVERED")]
    [InlineData("bandwidth=1&avoidLinks=coast&avoidLinks=oslo-voss", "ROUTE_CAUSE_EXCLUDED")]
    [InlineData("bandwidth=1&avoid_links=coast&avoid_nodes=voss", "ROUTE_CAUSE_EXCLUDED")]
    [InlineData("bandwidth=2000&maxHops=1", "ROUTE_CAUSE_TOO_MANY_HOPS")]
    [InlineData("bandwidth=1&maxLatency=0.003s&label=x", "ROUTE_CAUSE_TOO_SLOW")]
    public async Task Over_HTTP_the_fields_are_in_the_query_and_a_list_repeats_its_name(string query, string cause)
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());

        var answer = JsonNode.Parse(await server.Caller.GetAsync($"/v1/explain?source=oslo&target=bergen&{query}"))!;

        Assert.Equal(cause, (string)answer["cause"]!);
    }

    [Fact]
    public async Task Over_HTTP_a_field_that_is_no_list_may_not_repeat()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());

        using var response = await server.Caller.Http.GetAsync("/v1/explain?source=oslo&source=voss", Eventually.Cancel);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains("source: is given twice", await response.Content.ReadAsStringAsync(Eventually.Cancel));
    }

    [Fact]
    public async Task A_bad_request_gets_the_same_error_as_from_Decide()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        Action<DecideRequest>[] faults =
        [
            request => request.Source = "olso",
            request => request.Source = "",
            request => request.Target = "oslo",
            request => request.Bandwidth = 0,
            request => request.ServiceClass = "tin",
            request => request.MaxHops = -1,
            request => request.MaxLatency = new Duration { Seconds = -1 },
            request => request.AvoidNodes.Add("bergen"),
            request => request.AvoidLinks.AddRange(Enumerable.Repeat("coast", 1001)),
            request => request.Label = new string('x', 257),
            request => request.RequestType = "flow",
        ];
        foreach (var addFault in faults)
        {
            var request = Fjords.Request(1);
            addFault(request);

            var expected = await Assert.ThrowsAsync<RpcException>(() => server.DecideAsync(request));
            var actual = await Assert.ThrowsAsync<RpcException>(() => ExplainAsync(server, request));

            Assert.Equal((expected.StatusCode, expected.Status.Detail), (actual.StatusCode, actual.Status.Detail));
        }
    }

    /// <summary>Goes through JSON, which also shows that the two requests name their fields alike.</summary>
    private static async Task<ExplainResponse> ExplainAsync(TestServer server, DecideRequest request) =>
        await server.Caller.Operator.ExplainAsync(ExplainRequest.Parser.ParseJson($"{request}"), cancellationToken: Eventually.Cancel);

    private static DecideRequest ToMessage(RouteRequest request, Model model) => new()
    {
        Source = model.Graph.Nodes[request.Source],
        Target = model.Graph.Nodes[request.Target],
        Bandwidth = request.Bandwidth,
        ServiceClass = model.Routing.Classes[request.Class].Name,
        MaxHops = request.MaxHops ?? 0,
        MaxLatency = request.MaxLatencyNs is { } ns ? new Duration { Nanos = (int)ns } : null,
        AvoidLinks = { request.AvoidLinks.ToArray().Select(link => model.Graph.Links[link]) },
        AvoidNodes = { request.AvoidNodes.ToArray().Select(node => model.Graph.Nodes[node]) },
    };
}
