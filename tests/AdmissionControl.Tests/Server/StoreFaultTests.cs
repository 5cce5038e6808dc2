using System.Diagnostics;
using System.Net;
using AdmissionControl.Server;
using AdmissionControl.Server.Hosting;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class StoreFaultTests : IDisposable
{
    private readonly TempDirectory _directory = new();
    private readonly FaultyStore _store;

    public StoreFaultTests() => _store = new FaultyStore(new SqliteStore(_directory.Root));

    public void Dispose()
    {
        _store.Dispose();
        _directory.Dispose();
    }

    [Fact]
    public async Task A_disk_that_fills_loses_nothing_acknowledged_and_service_resumes()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs prlimit");
        using var server = await ServerProcess.StartAsync("--plan", Repository.Fixture("v1/plan.json"), "--data", _directory["real"]);
        await server.Caller.ApplyAsync(Plans.Link(100_000));
        await LimitFileSizeAsync("100000");
        var granted = 0;
        await AssertRefusedAsync(StatusCode.Unavailable, async () =>
        {
            while ((await server.Caller.DecideAsync()).Admitted)
            {
                granted++;
            }
        });
        Assert.False(await server.Caller.IsReadyAsync());
        var (status, _) = await server.Caller.PostAsync("/v1/decide", """{"requestType": "flow"}""");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, status);
        Assert.Contains("admission_store_up{domain=\"default\"} 0", await server.Caller.GetAsync("/metrics"));

        await LimitFileSizeAsync("unlimited");
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);
        Assert.Equal(granted, (await server.Caller.StatusAsync()).ActiveLeases);
        Assert.True((await server.Caller.DecideAsync()).Admitted);

        async Task LimitFileSizeAsync(string bytes)
        {
            using var prlimit = Process.Start("prlimit", ["--pid", $"{server.Id}", $"--fsize={bytes}:"]);
            await prlimit.WaitForExitAsync(Eventually.Cancel);
        }
    }

    [Fact]
    public async Task A_write_of_unknown_outcome_is_settled_by_a_retry()
    {
        await using var server = await StartAsync(new ServerOptions());
        _store.FailsOnceAfter = true;
        await AssertRefusedAsync(StatusCode.Unavailable, () => server.Caller.DecideAsync(requestId: "a"));
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);
        Assert.True((await server.Caller.DecideAsync(requestId: "a")).Admitted);
        Assert.Equal(1, (await server.Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task An_outage_of_the_store_undoes_what_was_not_stored_and_earns_a_grace()
    {
        await using var server = await StartAsync(new ServerOptions());
        var lease = await server.Caller.DecideAsync(ttlSeconds: 5);
        _store.FailsBefore = true;
        await AssertRefusedAsync(StatusCode.Unavailable, () => server.Caller.ReleaseAsync(lease.LeaseId));
        await AssertRefusedAsync(StatusCode.Unavailable, () => server.Caller.ApplyAsync(Plans.Link(1)));
        server.Clock.AdvanceSeconds(60);
        _store.FailsBefore = false;
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);
        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
        Assert.Single(server.Log, line => line.Contains("the disk is full"));
    }

    [Fact]
    public async Task Calls_past_the_limit_are_refused_while_the_rest_wait_for_the_disk()
    {
        await using var server = await StartAsync(new ServerOptions { MaxCalls = 10 });
        _store.AppendGate.Reset();
        var calls = Enumerable.Range(0, 100).Select(_ => server.Caller.DecideAsync()).ToList();
        await Eventually.TrueAsync(() => Task.FromResult(calls.Count(call => call.IsCompleted) >= 90));
        Assert.DoesNotContain(calls, call => call.IsCompletedSuccessfully);
        Assert.Contains("admission_calls_refused_total{code=\"resource_exhausted\"} 90", await server.Caller.GetAsync("/metrics"));
        var refused = calls.Where(call => call.IsCompleted).ToList();

        _store.AppendGate.Set();
        Assert.All(await Task.WhenAll(calls.Except(refused)), answer => Assert.True(answer.Admitted));
        await AssertRefusedAsync(StatusCode.ResourceExhausted, () => refused[0]);
    }

    [Fact]
    public async Task A_write_that_hangs_fails_its_calls_and_drops_readiness()
    {
        await using var server = await StartAsync(new ServerOptions { LongestWrite = TimeSpan.Zero });
        _store.AppendGate.Reset();
        var call = server.Caller.DecideAsync(requestId: "a");
        await Eventually.TrueAsync(() => Task.FromResult(_store.IsHanging));
        server.Clock.Advance(ServiceRegistration.TickPeriod);
        await AssertRefusedAsync(StatusCode.Unavailable, () => call);
        Assert.False(await server.Caller.IsReadyAsync());
        _store.AppendGate.Set();
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);
    }

    [Fact]
    public async Task A_disk_that_hangs_while_the_store_is_tidied_drops_readiness_too()
    {
        _store.TidyGate.Reset();
        await using var server = await StartAsync(new ServerOptions { LongestWrite = TimeSpan.Zero });
        await Eventually.TrueAsync(() => _store.IsHanging);
        await server.AdvanceUntilAsync(async () => !await server.Caller.IsReadyAsync());
        await AssertRefusedAsync(StatusCode.Unavailable, () => server.Caller.DecideAsync());
        _store.TidyGate.Set();
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);
    }

    [Fact]
    public async Task A_stopping_server_drops_readiness_first_and_finishes_its_calls()
    {
        await using var server = await StartAsync(new ServerOptions { Drain = TimeSpan.FromSeconds(5) });
        var run = server.Server.RunAsync(new CancellationToken(canceled: true));
        await Eventually.TrueAsync(async () => !await server.Caller.IsReadyAsync());
        _store.AppendGate.Reset();
        var call = server.Caller.DecideAsync();
        await Eventually.TrueAsync(() => Task.FromResult(_store.IsHanging));
        server.Clock.AdvanceSeconds(5);
        _store.AppendGate.Set();
        Assert.True((await call).Admitted);
        await server.AdvanceUntilAsync(() => Task.FromResult(run.IsCompleted));
    }

    private static async Task AssertRefusedAsync(StatusCode code, Func<Task> call)
    {
        var error = await Assert.ThrowsAsync<RpcException>(call);
        Assert.Equal(code, error.StatusCode);
    }

    /// <summary>Starts a server on the faulty store, and waits until it answers, so that faults hit the test's own calls.</summary>
    private async Task<TestServer> StartAsync(ServerOptions options)
    {
        var server = await TestServer.StartAsync(Plans.Link(100), options with { Storage = _store });
        await server.Caller.StatusAsync();
        return server;
    }
}
