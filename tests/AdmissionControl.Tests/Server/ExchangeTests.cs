using Admission.V1;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class ExchangeTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task A_batch_is_answered_in_order_and_a_bad_operation_spoils_no_other()
    {
        await using var server = await TestServer.StartAsync(Plans.Path(long.MaxValue, ("Zürich", long.MaxValue), ("b", long.MaxValue)));
        using var stream = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        var outcomes = await SendAsync(
            stream, Decide("a"), Decide("b"), new() { Release = new() { RequestId = "a" } }, new(), Decide("c", "none"), Decide(
                "a"), Decide("b"),
            new() { Renew = new() { LeaseIds = { "x" } } }, new() { Release = new() { LeaseId = "x", Domain = "other" } });

        Assert.Equal((Reason.Admitted, "path", 1), (outcomes[0].Decide.Reason, outcomes[0].Decide.Pattern, outcomes[0].Decide.PlanVersion));
        Assert.Equal([new("Zürich", long.MaxValue), new KeyValuePair<string, long>("b", long.MaxValue)], outcomes[0].Decide.Uses.ToList());
        Assert.Equal(server.Clock.GetUtcNow().AddMinutes(10), outcomes[0].Decide.ExpireTime.ToDateTimeOffset());
        Assert.Equal(new DecideResponse { Reason = Reason.Full, PlanVersion = 1 }, outcomes[1].Decide);
        Assert.True(outcomes[2].Release.Released);
        Assert.Equal([3, 5, 3], new[] { outcomes[3], outcomes[4], outcomes[8] }.Select(outcome => outcome.Error.Code));
        Assert.Equal((outcomes[0].Decide.LeaseId, true), (outcomes[5].Decide.LeaseId, outcomes[5].Decide.Ended));
        Assert.Equal(await server.Caller.DecideAsync(requestId: "b"), outcomes[6].Decide);
        Assert.False(outcomes[7].Renew.Results.Single().Renewed);
    }

    [Fact]
    public void The_wire_writer_agrees_with_protobuf_at_every_size()
    {
        foreach (var value in Enumerable.Range(1, 63).SelectMany(bits => new[] { 1L << bits, (1L << bits) - 1 }))
        {
            var bytes = new byte[WireWriter.SizeOfNumber(value)];
            new WireWriter(bytes).WriteNumber(DecideResponse.PlanVersionFieldNumber, value);
            Assert.Equal(Google.Protobuf.MessageExtensions.ToByteArray(new DecideResponse { PlanVersion = value }), bytes);
        }
    }

    [Fact]
    public async Task Batches_sent_without_waiting_share_commits_and_none_is_answered_unstored()
    {
        var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await TestServer.StartAsync(Plans.Link(1000), new() { Storage = store });
        await server.Caller.StatusAsync();
        using var stream = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        store.AppendGate.Reset();
        for (var batch = 0; batch < 100; batch++)
        {
            await stream.RequestStream.WriteAsync(new() { Operations = { Decide($"{batch}") } }, Eventually.Cancel);
        }

        var first = stream.ResponseStream.MoveNext(Eventually.Cancel);
        var before = store.Appends;
        await Eventually.TrueAsync(
            async () => (await server.Caller.GetAsync("/metrics")).Contains("admission_active_leases{domain=\"default\"} 100"));
        Assert.False(first.IsCompleted);
        store.AppendGate.Set();
        await stream.RequestStream.CompleteAsync();

        Assert.True(await first);
        Assert.Equal(99, await stream.ResponseStream.ReadAllAsync(Eventually.Cancel).CountAsync(Eventually.Cancel));
        Assert.InRange(store.Appends - before, 1, 2);
    }

    [Fact]
    public async Task A_stopping_server_ends_an_open_stream()
    {
        using var server = await ServerProcess.StartAsync(
            "--plan", Repository.Fixture("v1/plan.json"), "--store", "memory", "--drain", "0");
        using var stream = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        await SendAsync(stream, Decide("a", "either"));
        Assert.Equal(0, await server.TerminateAsync());
        var error = await Assert.ThrowsAsync<RpcException>(() => stream.ResponseStream.MoveNext(Eventually.Cancel));
        Assert.True(AdmissionControl.Client.Connection.IsTransient(error), error.Message);
        Assert.All((await server.Log).Split('\n', StringSplitOptions.RemoveEmptyEntries),
            line => Assert.Equal("Information", (string?)System.Text.Json.Nodes.JsonNode.Parse(line)!["LogLevel"]));
    }

    [Fact]
    public async Task A_stream_does_not_outlast_its_token()
    {
        const string Callers = "version: 1\ncallers: {pce: {role: controller, token: the-first-long-secret}}";
        await using var server = await TestServer.StartAsync(
            Plans.Link(9), new() { CredentialsFile = _directory.Write("callers", Callers) });
        using var caller = server.CallerWith("the-first-long-secret");
        using var stream = caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        await SendAsync(stream, Decide("a"));
        File.Move(_directory.Write("next", Callers.Replace("first", "second")), _directory["callers"], overwrite: true);
        await server.AdvanceUntilLoggedAsync("Reloaded");
        Assert.Equal(StatusCode.Unauthenticated, (await Assert.ThrowsAsync<RpcException>(() => SendAsync(stream, Decide("b")))).StatusCode);
    }

    private static Operation Decide(string id, string type = "flow") => new() { Decide = new() { RequestType = type, RequestId = id } };

    /// <summary>Sends one batch and waits for its outcomes.</summary>
    private static async Task<IList<Outcome>> SendAsync(
        AsyncDuplexStreamingCall<ExchangeRequest, ExchangeResponse> stream, params Operation[] operations)
    {
        await stream.RequestStream.WriteAsync(new ExchangeRequest { Operations = { operations } });
        Assert.True(await stream.ResponseStream.MoveNext());
        return stream.ResponseStream.Current.Outcomes;
    }
}
