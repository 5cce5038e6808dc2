using System.Diagnostics;
using System.Text;
using AdmissionControl.Client;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Monitoring;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Tests.Operating;

public sealed class TelemetryTests
{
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
