using System.Net;
using System.Text;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Health.V1;

namespace AdmissionControl.Tests.Server;

/// <summary>Each call's limits on size are the documented ones, and not the framework's.</summary>
public sealed class MessageLimitTests : IDisposable
{
    private const int Mebibyte = 1024 * 1024;

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task A_plan_of_31_MB_is_applied()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var padded = _directory.Write("plan.json", Encoding.UTF8.GetString(PlanFile.Write(Plans.Link(2))) + new string(' ', 31_000_000));
        (await CommandRun.OfAsync("apply", padded, "--server", server.Caller.GrpcUrl)).Succeeded();
        Assert.Equal(2, (await server.Caller.StatusAsync()).Pools[0].Capacity);
    }

    [Theory]
    [InlineData(2, "identity")]
    [InlineData(20, "identity")]
    [InlineData(40, "identity")]
    [InlineData(20, "gzip")]
    public async Task Every_other_call_refuses_a_message_over_1_MiB(int mebibytes, string compression)
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));

        // Field 1000 is unknown to every request, so nothing but its size is wrong with the message.
        using var stream = new MemoryStream();
        using (var message = new CodedOutputStream(stream, leaveOpen: true))
        {
            message.WriteTag(1000, WireFormat.WireType.LengthDelimited);
            message.WriteBytes(ByteString.CopyFrom(new byte[mebibytes * Mebibyte]));
        }

        var calls = new[] { AdmissionService.Descriptor, OperatorService.Descriptor, Health.Descriptor }
            .SelectMany(service => service.Methods)
            .Where(method => method.Name is not ("ApplyPlan" or "List"));
        var headers = new Metadata { { "grpc-internal-encoding-request", compression } };
        foreach (var call in calls)
        {
            var code = await server.Caller.SendRawAsync(call.Service.FullName, call.Name, stream.ToArray(), headers);
            Assert.Equal((call.Name, StatusCode.ResourceExhausted), (call.Name, code));
        }
    }

    [Fact]
    public async Task A_message_that_cannot_be_parsed_is_an_invalid_argument()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));

        // Field 1 is text in each of these, and its two bytes are not UTF-8.
        byte[] message = [0x0A, 2, 0xE0, 0xE1];
        var caller = server.Caller;
        Assert.Equal(StatusCode.InvalidArgument, await caller.SendRawAsync(AdmissionService.Descriptor.FullName, "Decide", message));
        Assert.Equal(StatusCode.InvalidArgument, await caller.SendRawAsync(AdmissionService.Descriptor.FullName, "Exchange", message));
        Assert.Equal(StatusCode.InvalidArgument, await caller.SendRawAsync(OperatorService.Descriptor.FullName, "Explain", message));
    }

    [Theory]
    [InlineData("/v1/release", """{"leaseId": "LONG"}""", "lease_id")]
    [InlineData("/v1/renew", """{"leaseIds": ["LONG"]}""", "lease_ids")]
    [InlineData("/v1/revoke", """{"leaseIds": ["LONG"]}""", "lease_ids")]
    [InlineData("/v1/revoke", """{"requestType": "LONG"}""", "request_type")]
    [InlineData("/v1/revoke", """{"pool": "LONG"}""", "pool")]
    [InlineData("/v1/leases?requestType=LONG", null, "request_type")]
    [InlineData("/v1/leases?pageToken=LONG", null, "page_token")]
    public async Task Every_text_field_has_a_limit(string path, string? body, string field)
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var text = new string('0', FileLimits.MaxNameLength + 1);
        using var request = new HttpRequestMessage(HttpMethod.Get, path.Replace("LONG", text));
        if (body is not null)
        {
            request.Method = HttpMethod.Post;
            request.Content = new StringContent(body.Replace("LONG", text));
        }

        using var response = await server.Caller.Http.SendAsync(request, Eventually.Cancel);
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains($"\"{field}: ", await response.Content.ReadAsStringAsync(Eventually.Cancel));
    }

    [Fact]
    public async Task The_longest_names_fit_in_a_query()
    {
        var name = new string('線', FileLimits.MaxNameLength);
        await using var server = await TestServer.StartAsync(Plans.Path(1, (name, 1)));
        var escaped = Uri.EscapeDataString(name);
        Assert.Contains("\"leases\":[]", await server.Caller.GetAsync($"/v1/leases?pool={escaped}&requestType={escaped}"));
    }

    [Fact]
    public async Task A_batch_limits_its_trace_contexts_and_the_lease_ids_of_all_its_renewals()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        using var stream = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        var traced = new Operation { Decide = new() { RequestType = "flow" }, Traceparent = new string('0', 1000) };
        await stream.RequestStream.WriteAsync(new() { Operations = { traced } }, Eventually.Cancel);
        Assert.True(await stream.ResponseStream.MoveNext(Eventually.Cancel));
        Assert.StartsWith("traceparent: ", stream.ResponseStream.Current.Outcomes[0].Error?.Message);

        var renewal = new Operation { Renew = new() { LeaseIds = { Enumerable.Repeat("", ApiLimits.MaxLeasesInACall) } } };
        await stream.RequestStream.WriteAsync(new() { Operations = { Enumerable.Repeat(renewal, 5) } }, Eventually.Cancel);
        var error = await Assert.ThrowsAsync<RpcException>(() => stream.ResponseStream.MoveNext(Eventually.Cancel));
        Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
    }

    [Fact]
    public async Task A_stream_stops_reading_once_a_few_megabytes_are_unanswered()
    {
        var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await TestServer.StartAsync(Plans.Link(1000), new() { Storage = store });
        await server.Caller.StatusAsync();
        using var stream = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        var batch = new ExchangeRequest
        {
            Operations =
            {
                new Operation { Decide = new() { RequestType = "flow" } },
                new Operation { Renew = new() { LeaseIds = { new string('x', 1_000_000) } } },
            },
        };

        // Each batch that is read shows as a lease, and none can be answered while the store stands still.
        store.AppendGate.Reset();
        var writing = WriteAsync(batches: 40);
        await Eventually.TrueAsync(async () => await CountLeasesAsync() >= 1);

        // That nothing more is read cannot be waited for. A slow machine can only make this pass.
        await Task.WhenAny(writing, Task.Delay(TimeSpan.FromSeconds(2), Eventually.Cancel));
        var read = await CountLeasesAsync();
        store.AppendGate.Set();
        Assert.InRange(read, 1, 4);
        Assert.Equal(40, await stream.ResponseStream.ReadAllAsync(Eventually.Cancel).CountAsync(Eventually.Cancel));

        async Task WriteAsync(int batches)
        {
            for (var sent = 0; sent < batches; sent++)
            {
                await stream.RequestStream.WriteAsync(batch, Eventually.Cancel);
            }

            await stream.RequestStream.CompleteAsync();
        }

        async Task<int> CountLeasesAsync()
        {
            var lines = (await server.Caller.GetAsync("/metrics")).Split('\n');
            var gauge = lines.Single(line => line.StartsWith("admission_active_leases{", StringComparison.Ordinal));
            return int.Parse(gauge.Split(' ')[1], provider: null);
        }
    }
}
