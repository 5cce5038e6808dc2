using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Server.Domains;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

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
        options = options with { StallThreshold = TimeSpan.Zero };
        await using var server = await TestServer.StartAsync(Plans.Link(2), options);
        var lease = await server.Caller.DecideAsync(ttlSeconds: 5);
        store.AppendGate.Reset();
        var waiting = server.Caller.DecideAsync();
        await Eventually.TrueAsync(() => store.IsHanging);
        server.Clock.AdvanceSeconds(7);
        await server.Caller.GetAsync("/metrics");
        store.AppendGate.Set();
        await waiting;

        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
        await server.AdvanceUntilLoggedAsync("1 leases fell due while renewals could not be answered");
    }

    [Fact]
    public async Task A_lease_that_falls_due_while_the_store_is_too_far_behind_for_renewals_gets_a_grace()
    {
        var store = new FaultyStore(new SqliteStore(_directory.Root));
        var never = TimeSpan.FromHours(1);
        var options = new ServerOptions { Storage = store, StallThreshold = never, LongestWrite = never };
        await using var server = await TestServer.StartAsync(Plans.Link(2), options);
        var lease = await server.Caller.DecideAsync(ttlSeconds: 5);
        var busy = await server.Caller.DecideAsync();
        server.Clock.AdvanceSeconds(4.5);
        store.AppendGate.Reset();
        List<Task> calls = [server.Caller.RenewAsync(busy.LeaseId)];
        await Eventually.TrueAsync(() => store.IsHanging);

        // One call at a time, so that it is the store that falls behind and not the CPU.
        var journal = server.Server.Services.GetRequiredService<DomainRegistry>().All.Single().DurableLedger.Session!.Journal!;
        var renewals = new RenewRequest { LeaseIds = { Enumerable.Repeat(busy.LeaseId, 10_000) } };
        while (!calls[^1].IsFaulted)
        {
            var waitingBytes = journal.WaitingBytes;
            var call = server.Caller.Admission.RenewAsync(renewals, cancellationToken: Eventually.Cancel).ResponseAsync;
            calls.Add(call);
            await Eventually.TrueAsync(() => call.IsFaulted || journal.WaitingBytes > waitingBytes);
        }

        server.Clock.AdvanceSeconds(0.5);
        await server.Caller.GetAsync("/metrics");
        store.AppendGate.Set();
        var refusal = await Assert.ThrowsAsync<RpcException>(() => Task.WhenAll(calls));
        Assert.Contains("the store is behind", refusal.Status.Detail);
        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
    }

    [Fact]
    public async Task A_slow_first_write_after_an_outage_takes_nothing_from_the_grace()
    {
        var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await TestServer.StartAsync(Plans.Link(2), new() { Storage = store });
        var lease = await server.Caller.DecideAsync(ttlSeconds: 5);
        store.FailsBefore = true;
        await Assert.ThrowsAsync<RpcException>(() => server.Caller.DecideAsync());
        server.Clock.AdvanceSeconds(60);

        // Only a try that begins after this finds the lease due.
        var failures = store.Failures;
        await Eventually.TrueAsync(() => store.Failures > failures);
        store.AppendGate.Reset();
        await Eventually.TrueAsync(() => store.IsHanging);
        server.Clock.AdvanceSeconds(12);
        store.FailsBefore = false;
        store.AppendGate.Set();
        await Eventually.TrueAsync(server.Caller.IsReadyAsync);

        server.Clock.AdvanceSeconds(9.9);
        Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
    }

    [Fact]
    public async Task Reading_other_domains_at_a_start_takes_nothing_from_the_grace()
    {
        var clock = new TestClock();
        DecideResponse lease;
        await using (var first = await TestServer.StartAsync(
            Plans.Link(1), new() { Storage = new SqliteStorage(_directory.Root), Time = clock }))
        {
            lease = await first.Caller.DecideAsync(ttlSeconds: 5);
        }

        clock.AdvanceSeconds(60);
        var storage = new StorageWithSlowDomain(new SqliteStorage(_directory.Root), clock);
        await using var second = await TestServer.StartAsync(Plans.Link(1), new() { Storage = storage, Time = clock });
        clock.AdvanceSeconds(9.9);
        Assert.True((await second.Caller.RenewAsync(lease.LeaseId)).Renewed);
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

    /// <summary>Opens a stream, which counts against the server's limit on calls until it is disposed of.</summary>
    private static async Task<IDisposable> OpenStreamAsync(TestServer server)
    {
        var stream = server.Caller.Admission.Exchange();

        // A write to a refused stream may fail in several ways. The read gives the status.
        await stream.RequestStream.WriteAsync(new()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stream.ResponseStream.MoveNext();
        return stream;
    }

    /// <summary>Wraps a real storage and adds a domain that takes longer to open than the grace lasts.</summary>
    private sealed class StorageWithSlowDomain(IStorage real, TestClock clock) : IStorage
    {
        private const string SlowDomain = "slow";

        public IEnumerable<string> Domains => real.Domains.Append(SlowDomain);

        public IJournalStore Open(string domain)
        {
            if (domain == SlowDomain)
            {
                clock.AdvanceSeconds(12);
            }

            return real.Open(domain);
        }

        public void Dispose() => real.Dispose();
    }
}
