using AdmissionControl.Server;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

/// <summary>A server that keeps running but cannot answer renewals gives the same grace as one that restarts.</summary>
public sealed class GraceTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task A_server_that_was_frozen_gives_a_grace()
    {
        using var server = await ServerProcess.StartAsync(
            "--plan", Repository.Fixture("v1/plan.json"), "--store", "memory", "--grace", "10m");
        await server.Caller.StatusAsync();
        var lease = await server.Caller.DecideAsync("either", ttlSeconds: 3);
        await server.SignalAsync("STOP");
        var frozenAt = DateTime.UtcNow;
        Assert.SkipWhen(frozenAt.AddSeconds(0.2) > lease.ExpireTime.ToDateTime(), "the machine was too slow to freeze the server in time");

        // Another process's clock cannot be injected.
        await Eventually.TrueAsync(() => DateTime.UtcNow > frozenAt.AddSeconds(3.2));
        await server.SignalAsync("CONT");
        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
    }

    [Fact]
    public async Task A_lease_that_falls_due_while_calls_are_refused_for_overload_gets_one_grace()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1), new() { MaxCalls = 1 });
        var lease = await server.Caller.DecideAsync(ttlSeconds: 5);
        using var hog = await Eventually.AnswerAsync(() => OpenStreamAsync(server));
        server.Clock.AdvanceSeconds(4.5);
        await AssertOverloadedAsync();
        server.Clock.AdvanceSeconds(0.5);
        Assert.Equal(1, (await server.Caller.StatusAsync()).ActiveLeases);

        server.Clock.AdvanceSeconds(9.5);
        await AssertOverloadedAsync();
        Assert.Equal(1, (await server.Caller.StatusAsync()).ActiveLeases);
        server.Clock.AdvanceSeconds(0.5);
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);

        async Task AssertOverloadedAsync()
        {
            var error = await Assert.ThrowsAsync<RpcException>(() => server.Caller.RenewAsync(lease.LeaseId));
            Assert.Equal(StatusCode.ResourceExhausted, error.StatusCode);
        }
    }

    [Fact]
    public async Task A_lease_that_falls_due_during_a_slow_write_gets_a_grace()
    {
        var store = new FaultyStore(new SqliteStore(_directory.Root));
        var options = new ServerOptions { Storage = store };
        options = options with { LongestStall = TimeSpan.Zero };
        await using var server = await TestServer.StartAsync(Plans.Link(2), options);
        var lease = await server.Caller.DecideAsync(ttlSeconds: 5);
        store.Moving.Reset();
        var waiting = server.Caller.DecideAsync();
        await Eventually.TrueAsync(() => store.IsHanging);
        server.Clock.AdvanceSeconds(7);
        await server.Caller.GetAsync("/metrics");
        store.Moving.Set();
        await waiting;

        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
        await server.LoggedAsync("1 leases fell due while renewals could not be answered");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public async Task A_step_of_the_wall_clock_while_the_store_is_down_changes_no_lease(int hours)
    {
        var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await TestServer.StartAsync(Plans.Link(2), new() { Storage = store });
        await server.Caller.DecideAsync(ttlSeconds: 60);
        store.FailsBefore = true;
        await Assert.ThrowsAsync<RpcException>(() => server.Caller.DecideAsync());
        server.Clock.WallClockError = TimeSpan.FromHours(hours);
        server.Clock.AdvanceSeconds(20);
        store.FailsBefore = false;
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);

        server.Clock.AdvanceSeconds(39.9);
        Assert.Equal(1, (await server.Caller.StatusAsync()).ActiveLeases);
        server.Clock.AdvanceSeconds(0.1);
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);
    }

    private static async Task<IDisposable> OpenStreamAsync(TestServer server)
    {
        var stream = server.Caller.Admission.Exchange();
        await stream.RequestStream.WriteAsync(new()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stream.ResponseStream.MoveNext();
        return stream;
    }
}
