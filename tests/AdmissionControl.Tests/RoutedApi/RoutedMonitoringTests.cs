using System.Globalization;
using Admission.V1;
using AdmissionControl.Planning;
using Grpc.Core;

namespace AdmissionControl.Tests.RoutedApi;

/// <summary>Tests what the status, the traffic and the metrics say of requests by their ends.</summary>
public sealed class RoutedMonitoringTests
{
    private const string Drift = "admission_traffic_drift_ratio{domain=\"default\"}";

    // Each demand expects two requests per second.
    private const string TwoDemands = Fjords.Links + """
        classes: {default: {holdingTime: 1s, sizes: {1: 1}}}
        demands: [{from: oslo, to: bergen, traffic: 2}, {from: oslo, to: voss, traffic: 2}]
        """;

    [Fact]
    public async Task The_status_has_the_unit_the_ends_and_totals_of_both_kinds()
    {
        await using var server = await StartWithOneOfEachReasonAsync();
        await server.Caller.DecideAsync();

        var status = await server.Caller.StatusAsync();

        Assert.Equal(("Mbit/s", 3, 3, 30_000 + 60_000 + 1000), (status.Unit, status.Admitted, status.Blocked, status.Revenue));
        Assert.Equal(
            [("oslo", "bergen", "coast", 0.25), ("oslo", "voss", "oslo-voss", 0.25), ("voss", "bergen", "bergen-voss", 2)],
            status.Pools.Take(3).Select(pool => (pool.From, pool.To, pool.Link, pool.RoutePrice!.Value)));
    }

    [Fact]
    public async Task The_traffic_has_the_sizes_demands_and_holding_of_each_class()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        var lease = await server.DecideAsync(Fjords.Request(4, "gold"));
        await server.DecideAsync(Fjords.Request(4, "gold"));
        await server.DecideAsync(Fjords.Request(9000, "gold"));
        server.Clock.AdvanceSeconds(10);
        await server.Caller.ReleaseAsync(lease.LeaseId);

        var traffic = await server.Caller.Operator.GetTrafficAsync(new(), cancellationToken: Eventually.Cancel);

        var gold = ClassTraffic.Parser.ParseJson("""
            {"name": "gold", "seconds": 10, "arrivals": 3, "ended": 1, "endedUnits": 4, "unitSeconds": 80,
             "sizes": [{"minBandwidth": 4, "arrivals": 2, "units": 8}],
             "demands": [{"source": "oslo", "target": "bergen", "arrivals": 2, "units": 8}]}
            """);
        ClassTraffic[] expected = [new() { Name = "standard", Seconds = 10 }, gold, new() { Name = "vital", Seconds = 10 }];
        Assert.Equal(expected, traffic.Classes);
    }

    [Fact]
    public async Task Decisions_are_counted_by_class_and_in_the_released_totals()
    {
        await using var server = await StartWithOneOfEachReasonAsync();

        var series = await ScrapeAsync(server);

        foreach (var reason in new[] { "full", "kept_for_others", "no_path" })
        {
            Assert.Equal(1, series[$"admission_decisions_total{{domain=\"default\",reason=\"{reason}\"}}"]);
            var labels = $"domain=\"default\",service_class=\"standard\",reason=\"{reason}\"";
            Assert.Equal(1, series[$"admission_class_decisions_total{{{labels}}}"]);
        }

        Assert.Equal(1, series["admission_class_decisions_total{domain=\"default\",service_class=\"gold\",reason=\"admitted\"}"]);
        Assert.Equal(90_000, series["admission_rewards_total{domain=\"default\"}"]);
        Assert.Equal(2, series["admission_pool_route_price{domain=\"default\",pool=\"west\"}"]);
    }

    [Fact]
    public async Task The_planned_arrival_rate_is_the_one_that_the_simulator_draws()
    {
        var yaml = Fjords.Links + Fjords.Types + """
            classes: {a: {share: 3, holdingTime: 7s, sizes: {5: 1, 40: 3}}, b: {share: 1}}
            demands: [{from: oslo, to: bergen, traffic: 900}, {from: oslo, to: voss, traffic: 70, class: b}]
            """;
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(yaml));

        var series = await ScrapeAsync(server);

        var expected = 1 + new RouteForecast(Fjords.Read(yaml)).ArrivalRate;
        Assert.Equal(expected, series["admission_plan_arrival_rate{domain=\"default\"}"], precision: 9);
    }

    [Theory]
    [InlineData(1000, 1000, 0, 0)]
    [InlineData(1300, 1300, 0, 0.3)]
    [InlineData(1500, 500, 0, 0.5)]
    [InlineData(1000, 1000, 20, 0.1)]
    public async Task Drift_shows_traffic_that_has_grown_or_moved(int toBergen, int toVoss, int unforeseen, double expected)
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(TwoDemands));
        await OfferAsync(server, "oslo", "bergen", toBergen);
        await OfferAsync(server, "oslo", "voss", toVoss);
        await OfferAsync(server, "voss", "bergen", unforeseen);
        server.Clock.AdvanceSeconds(500);
        Assert.Equal(expected, (await ScrapeAsync(server))[Drift], tolerance: 0.01);

        // Then the traffic is as planned, and the window moves past the drift.
        await OfferAsync(server, "oslo", "bergen", 600);
        await OfferAsync(server, "oslo", "voss", 600);
        server.Clock.AdvanceSeconds(300);
        Assert.Equal(0, (await ScrapeAsync(server))[Drift]);
    }

    [Fact]
    public async Task A_model_without_a_forecast_has_no_drift()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        await OfferAsync(server, "oslo", "bergen", 200);
        server.Clock.AdvanceSeconds(10);

        Assert.DoesNotContain(Drift, (await ScrapeAsync(server)).Keys);
    }

    [Fact]
    public async Task A_hundred_thousand_unknown_nodes_and_classes_add_no_series_and_nor_do_labels()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        var before = await ScrapeAsync(server);

        var outcomes = await ExchangeAsync(server, Enumerable.Range(0, 100_000).Select(number => new DecideRequest
        {
            Source = number % 2 == 0 ? $"node{number}" : "oslo",
            Target = "bergen",
            Bandwidth = 1,
            ServiceClass = $"class{number}",
        }));
        await ExchangeAsync(server, Enumerable.Range(1, 1000).Select(number => new DecideRequest(Fjords.Request(number))
        {
            Label = $"label{number}",
        }));

        Assert.Equal(100_000, outcomes.Count(outcome => outcome.Error?.Code == (int)StatusCode.NotFound));
        Assert.Equal(before.Keys.Order(), (await ScrapeAsync(server)).Keys.Order());
    }

    private static async Task<TestServer> StartWithOneOfEachReasonAsync()
    {
        var server = await TestServer.StartAsync(Fjords.Priced(Fjords.Links + Fjords.Classes + Fjords.Demands + Fjords.Types));
        Assert.Equal(Reason.Admitted, (await server.DecideAsync(Fjords.Request(3000))).Reason);
        Assert.Equal(Reason.KeptForOthers, (await server.DecideAsync(Fjords.Request(2000))).Reason);
        Assert.Equal(Reason.Admitted, (await server.DecideAsync(Fjords.Request(1500, "gold"))).Reason);
        Assert.Equal(Reason.Full, (await server.DecideAsync(Fjords.Request(2000))).Reason);
        Assert.Equal(Reason.NoPath, (await server.DecideAsync(Fjords.Request(9000))).Reason);
        return server;
    }

    private static Task<List<Outcome>> OfferAsync(TestServer server, string source, string target, int count) =>
        ExchangeAsync(server, Enumerable.Repeat(new DecideRequest { Source = source, Target = target, Bandwidth = 1 }, count));

    private static async Task<List<Outcome>> ExchangeAsync(TestServer server, IEnumerable<DecideRequest> requests)
    {
        using var call = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        List<Outcome> outcomes = [];
        foreach (var batch in requests.Select(request => new Operation { Decide = request }).Chunk(5000))
        {
            await call.RequestStream.WriteAsync(new ExchangeRequest { Operations = { batch } }, Eventually.Cancel);
            Assert.True(await call.ResponseStream.MoveNext(Eventually.Cancel));
            outcomes.AddRange(call.ResponseStream.Current.Outcomes);
        }

        return outcomes;
    }

    /// <summary>Gives the value of each series, by its name and labels.</summary>
    private static async Task<Dictionary<string, double>> ScrapeAsync(TestServer server)
    {
        var lines = (await server.Caller.GetAsync("/metrics")).Split('\n').Where(line => line is [not '#', ..]);
        var samples = lines.Select(line => line.Split(' '));
        return samples.ToDictionary(parts => parts[0], parts => double.Parse(parts[1], CultureInfo.InvariantCulture));
    }
}
