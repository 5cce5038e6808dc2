using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using AdmissionControl.Client;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Monitoring;
using AdmissionControl.Tests.RoutedApi;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Tests.Operating;

public sealed class TelemetryTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Prometheus_scrapes_a_server_under_traffic_and_every_query_has_data()
    {
        var address = $"{Daemon.NewAddress()}:29090";
        var program = Programs.Find("prometheus");

        // Some panels are about request types and some about classes, so the plan has both.
        var plan = Fjords.Priced(Fjords.Links + Fjords.Classes + Fjords.Demands + Fjords.Types) with { Forecast = 1, Bound = 2 };
        var planFile = _directory.Write("plan.json", PlanFile.Write(plan));
        using var server = await ServerProcess.StartAsync("--plan", planFile, "--data", _directory["data"]);
        var settings = _directory.Write("prometheus.yaml", $$"""
            global: {scrape_interval: 500ms}
            scrape_configs: [{job_name: admission, static_configs: [{targets: ["{{server.Caller.Http.BaseAddress!.Authority}}"]}]}]
            """);
        using var prometheus = new Daemon(
            program, ["--config.file", settings, "--storage.tsdb.path", _directory["tsdb"], "--web.listen-address", address]);
        using var stop = new CancellationTokenSource();
        var drive = Task.Run(
            () => CommandRun.OfAsync(
                TimeProvider.System, stop.Token, "drive", "--server", server.Caller.GrpcUrl, "--speed", "10", "--duration", "2m"),
            Eventually.Cancel);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://{address}") };

        var queries = Directory.GetFiles(Repository.PathOf("helm/dashboards"))
            .SelectMany(path => JsonNode.Parse(File.ReadAllText(path))!["panels"]!.AsArray())
            .SelectMany(panel => panel!["targets"]!.AsArray(), (_, target) => (string)target!["expr"]!).ToList();
        Assert.InRange(queries.Count, 20, 100);
        foreach (var query in queries.Select(
            query => query.Replace("$job", "admission").Replace("$domain", "default").Replace("$__rate_interval", "1m")))
        {
            var error = await Record.ExceptionAsync(() => Eventually.TrueAsync(() => HasDataAsync(query)));
            Assert.True(error is null, $"no data for {query}");
        }

        var exposed = await server.Caller.GetAsync("/metrics");
        await stop.CancelAsync();
        (await drive).Succeeded();
        (await Programs.RunAsync("promtool", ["check", "metrics"], exposed)).Succeeded();
        var alerting = System.Text.RegularExpressions.Regex.Matches(
            File.ReadAllText(Repository.PathOf("helm/alerts.yaml")), @"admission_\w+");
        Assert.All(alerting, series => Assert.Contains($"\n{series.Value}{{", exposed));

        async Task<bool> HasDataAsync(string query)
        {
            try
            {
                var series = JsonNode.Parse(
                    await http.GetStringAsync($"/api/v1/query?query={Uri.EscapeDataString(query)}"))!["data"]!["result"]!;
                return series.AsArray().Any(one => (string)one!["value"]![1]! != "NaN");
            }
            catch (HttpRequestException error) when (error.StatusCode is null or HttpStatusCode.ServiceUnavailable)
            {
                return false;
            }
        }
    }

    [Fact]
    public async Task Every_alert_is_tested_and_has_an_entry_in_the_runbook()
    {
        var tests = Repository.PathOf("tests/alerts-test.yaml");
        (await Programs.RunAsync("promtool", ["test", "rules", tests])).Succeeded();
        var alerts = File.ReadLines(Repository.PathOf("helm/alerts.yaml")).Where(line => line.Contains("- alert: "))
            .Select(line => line.Split(": ")[1]).ToList();
        Assert.NotEmpty(alerts);
        Assert.All(alerts, alert => Assert.Contains($"### {alert}\n", File.ReadAllText(Repository.PathOf("docs/guides/runbook.md"))));
        Assert.All(alerts, alert => Assert.Contains($"alertname: {alert}\n", File.ReadAllText(tests)));
    }

    [Fact]
    public async Task The_number_of_series_is_bounded_on_any_model()
    {
        var model = new Model(
            Enumerable.Range(0, 5000).Select(pool => new Pool($"\"p\\{pool}\n", 1)),
            Enumerable.Range(0, 5000).Select(type => new RequestType($"t{type}", type, 1, 1, [new Pattern("p", [new(type, 1)], 1)])));
        await using var server = await TestServer.StartAsync(Plans.InFileOrder(model));
        var series = (await server.Caller.GetAsync("/metrics")).Split('\n').Where(line => line is [not '#', ..]).ToList();
        Assert.InRange(series.Count, 0, (3 * MetricsSnapshot.MaxPools) + (4 * MetricsSnapshot.MaxRequestTypes) + 100);
        Assert.Contains(series, line => line.Contains("request_type=\"t4999\""));
        Assert.All(series, line => Assert.StartsWith("admission_", line));
    }

    [Fact]
    public async Task Revenue_counts_rewards_and_the_costs_of_units_and_congestion()
    {
        var pattern = new Pattern("path", [new(0, 2)], 1, new PowerCost(0.5, 2));
        var plan = Plans.InFileOrder(new Model([new Pool("link", 9, Cost: 0.25)], [new RequestType("flow", 1, 1, 30, [pattern])]));
        await using var server = await TestServer.StartAsync(plan);
        var leases = await Task.WhenAll(server.Caller.DecideAsync(), server.Caller.DecideAsync());
        server.Clock.AdvanceSeconds(10);
        await server.Caller.ApplyAsync(plan);
        await server.Caller.ReleaseAsync(leases[0].LeaseId);
        server.Clock.AdvanceSeconds(4);

        Assert.Contains($"admission_costs_total{{domain=\"default\"}} {(10 * (1 + 2)) + (4 * (0.5 + 0.5))}\n",
            await server.Caller.GetAsync("/metrics"));
        Assert.Equal(60 - 34, (await server.Caller.StatusAsync()).Revenue);
    }

    [Fact]
    public async Task An_otlp_receiver_gets_a_decide_span_under_the_callers_trace()
    {
        await using var receiver = await OtlpReceiver.StartAsync();
        Dictionary<string, string> variables = new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = receiver.Url,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf"
        };
        using var server = await ServerProcess.StartAsync(
            variables,
            "--plan", Repository.Fixture("v1/plan.json"), "--store", "memory", "--drain", "0");

        var unary = ActivityTraceId.CreateRandom();
        var headers = new Metadata { { "traceparent", $"00-{unary}-{ActivitySpanId.CreateRandom()}-01" } };
        await server.Caller.Admission.DecideAsync(new() { RequestType = "either" }, headers, cancellationToken: Eventually.Cancel);
        using var client = new AdmissionClient(new Uri(server.Caller.GrpcUrl));
        using var streamed = new Activity("caller") { ActivityTraceFlags = ActivityTraceFlags.Recorded }.Start();
        await client.DecideAsync("either", cancellationToken: Eventually.Cancel);
        await server.TerminateAsync();

        var spans = receiver.Requests.Where(request => request.Path == "/v1/traces").SelectMany(request => Fields(request.Body, 1))
            .SelectMany(resource => Fields(resource, 2)).SelectMany(scope => Fields(scope, 2));
        var decides = spans.Where(span => Fields(span, 5).Single().AsSpan().SequenceEqual("Decide"u8)).ToList();
        Assert.Equal(new[] { $"{unary}", $"{streamed.TraceId}" }.Order(),
            decides.Select(span => Convert.ToHexStringLower(Fields(span, 1).Single())).Order());
        Assert.All(decides, span => Assert.Matches("(?s)either.*admission.admitted.*admission.reason", Encoding.Latin1.GetString(span)));
    }

    /// <summary>The values of one length-delimited field of a protobuf message.</summary>
    private static IEnumerable<byte[]> Fields(byte[] message, int number)
    {
        using var input = new CodedInputStream(message);
        var wantedTag = WireFormat.MakeTag(number, WireFormat.WireType.LengthDelimited);
        uint tag;
        while ((tag = input.ReadTag()) != 0)
        {
            if (tag == wantedTag)
            {
                yield return input.ReadBytes().ToByteArray();
            }
            else
            {
                input.SkipLastField();
            }
        }
    }
}
