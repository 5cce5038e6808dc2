using Admission.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Server;

/// <summary>A bad request by its ends gets the same error, naming the field, over gRPC, HTTP and Exchange.</summary>
public sealed class RoutedValidationTests
{
    private static readonly string TooLongName = new('x', 1001);

    [Fact]
    public async Task A_bad_field_is_an_invalid_argument()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        (string Field, Action<DecideRequest> Spoil)[] cases =
        [
            ("source", request => request.Source = ""),
            ("source", request => request.Source = TooLongName),
            ("target", request => request.Target = ""),
            ("target", request => request.Target = TooLongName),
            ("target", request => request.Target = "a"),
            ("bandwidth", request => request.Bandwidth = 0),
            ("bandwidth", request => request.Bandwidth = long.MinValue),
            ("service_class", request => request.ServiceClass = TooLongName),
            ("max_hops", request => request.MaxHops = -1),
            ("max_latency", request => request.MaxLatency = new Duration { Nanos = -1000 }),
            ("avoid_links", request => request.AvoidLinks.Add("")),
            ("avoid_links", request => request.AvoidLinks.Add(TooLongName)),
            ("avoid_links", request => request.AvoidLinks.Add(Enumerable.Repeat("direct", 1001))),
            ("avoid_nodes", request => request.AvoidNodes.Add(Enumerable.Repeat("b", 1001))),
            ("avoid_nodes", request => request.AvoidNodes.Add("a")),
            ("avoid_nodes", request => request.AvoidNodes.Add("c")),
            ("label", request => request.Label = new string('x', 257)),
        ];
        foreach (var (field, spoil) in cases)
        {
            var request = Request(1);
            spoil(request);
            await AssertErrorAsync(server, request, StatusCode.InvalidArgument, $"{field}: ");
        }

        await AssertErrorAsync(server, new DecideRequest(), StatusCode.InvalidArgument, "request_type: is required");
        await AssertErrorAsync(server, new DecideRequest { Label = "alone" }, StatusCode.InvalidArgument, "request_type: is required");
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task A_request_type_takes_no_field_of_a_request_by_its_ends()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var requests = new Dictionary<string, DecideRequest>
        {
            ["source"] = new() { Source = "a" },
            ["target"] = new() { Target = "c" },
            ["bandwidth"] = new() { Bandwidth = 1 },
            ["service_class"] = new() { ServiceClass = "gold" },
            ["max_hops"] = new() { MaxHops = 3 },
            ["max_latency"] = new() { MaxLatency = new Duration() },
            ["avoid_links"] = new() { AvoidLinks = { "direct" } },
            ["avoid_nodes"] = new() { AvoidNodes = { "b" } },
        };
        foreach (var (field, request) in requests)
        {
            request.RequestType = "flow";
            await AssertErrorAsync(server, request, StatusCode.InvalidArgument, $"{field}: cannot be given with request_type");
        }
    }

    [Fact]
    public async Task An_unknown_name_is_not_found_and_a_single_call_gets_a_suggestion()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        (string Message, string Suggestion, Action<DecideRequest> Spoil)[] cases =
        [
            ("source: plan version 1 has no node \"iland\"", "island", request => request.Source = "iland"),
            ("target: plan version 1 has no node \"iland\"", "island", request => request.Target = "iland"),
            ("service_class: plan version 1 has no class \"Gold\"", "gold", request => request.ServiceClass = "Gold"),
            ("avoid_links: plan version 1 has no link \"a>b\"", "a-b", request => request.AvoidLinks.Add(["direct", "a>b"])),
            ("avoid_nodes: plan version 1 has no node \"iland\"", "island", request => request.AvoidNodes.Add(["b", "iland"])),
        ];
        foreach (var (message, suggestion, spoil) in cases)
        {
            var request = Request(1);
            spoil(request);
            var detail = await AssertErrorAsync(server, request, StatusCode.NotFound, message);
            Assert.Equal($"{message}; did you mean \"{suggestion}\"?", detail);
        }
    }

    [Fact]
    public async Task A_model_whose_pools_have_no_ends_says_so()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));

        await AssertErrorAsync(server, Request(1), StatusCode.NotFound, "source: plan version 1 has no pool with \"from\" and \"to\"");
    }

    [Fact]
    public async Task The_limits_themselves_are_allowed()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var request = Request(1);
        request.Label = new string('€', 256);
        request.MaxHops = int.MaxValue;
        request.AvoidLinks.Add(Enumerable.Repeat("direct", 1000));
        request.AvoidNodes.Add(Enumerable.Repeat("island", 1000));

        var answer = await server.Caller.Admission.DecideAsync(request, cancellationToken: Eventually.Cancel);

        Assert.Equal("a>b b>c", PoolsOf(answer.Hops));
    }

    [Theory]
    [InlineData(0, 1_000_000_000)]
    [InlineData(1, -1)]
    [InlineData(long.MaxValue, 0)]
    public async Task A_latency_that_is_no_duration_is_refused(long seconds, int nanos)
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var request = Request(1);
        request.MaxLatency = new Duration { Seconds = seconds, Nanos = nanos };

        using var call = server.Caller.Admission.DecideAsync(request, cancellationToken: Eventually.Cancel);
        var error = await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync);

        Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
        Assert.StartsWith("max_latency: ", error.Status.Detail);
    }

    [Theory]
    [InlineData(""" "maxLatency": "4ms" """, "max_latency")]
    [InlineData(""" "bandwidth": 1.5 """, "bandwidth")]
    [InlineData(""" "bandwidth": 9223372036854775808 """, "bandwidth")]
    [InlineData(""" "bandwidth": 1, "avoidNodes": "b" """, "avoid_nodes")]
    [InlineData(""" "bandwidth": 1, "avoidNodes": [null] """, "avoid_nodes")]
    [InlineData(""" "bandwidth": 1, "avoidNodes": ["b"], "avoid_nodes": [] """, "avoid_nodes")]
    [InlineData(""" "bandwidth": 1, "label": "\ud800" """, "label")]
    public async Task JSON_that_does_not_fit_a_field_is_refused(string fields, string field)
    {
        await using var server = await TestServer.StartAsync(Triangle());

        var (_, body) = await server.Caller.PostAsync("/v1/decide", $$"""{"source": "a", "target": "c", {{fields}}}""");

        Assert.Equal((int)StatusCode.InvalidArgument, (int?)body["code"]);
        Assert.StartsWith($"{field}: ", (string?)body["message"]);
    }

    /// <returns>The message of the unary call.</returns>
    private static async Task<string> AssertErrorAsync(TestServer server, DecideRequest request, StatusCode code, string messageStart)
    {
        var error = await Assert.ThrowsAsync<RpcException>(async () => await server.Caller.Admission.DecideAsync(request));
        Assert.Equal(code, error.StatusCode);
        Assert.StartsWith(messageStart, error.Status.Detail);

        var (_, body) = await server.Caller.PostAsync("/v1/decide", JsonFormatter.Default.Format(request));
        Assert.Equal((int)code, (int?)body["code"]);
        Assert.Equal(error.Status.Detail, (string?)body["message"]);

        using var exchange = server.Caller.Admission.Exchange();
        await exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { new Operation { Decide = request } } });
        Assert.True(await exchange.ResponseStream.MoveNext());
        var inBatch = exchange.ResponseStream.Current.Outcomes.Single().Error;
        Assert.Equal((int)code, inBatch.Code);
        Assert.StartsWith(messageStart, inBatch.Message);
        return error.Status.Detail;
    }
}
