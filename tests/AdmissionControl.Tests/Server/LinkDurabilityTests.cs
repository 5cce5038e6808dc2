using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Server.Configuration;
using AdmissionControl.Server.Domains;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using static Admission.V1.LeaseEventKind;
using static AdmissionControl.Tests.LinkCalls;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Server;

/// <summary>Link states, holders and watches, across restarts and failures of SQLite.</summary>
public sealed class LinkDurabilityTests : IDisposable
{
    private const string Token = "secret-of-the-operator";

    private readonly TempDirectory _directory = new();
    private readonly TestClock _clock = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Link_states_holders_and_starts_outlast_a_snapshot_a_restart_and_a_restore()
    {
        var credentials = _directory.Write("callers.yaml", $"version: 1\ncallers: {{olga: {{role: operator, token: {Token}}}}}");
        var options = new ServerOptions { CredentialsFile = credentials, Journal = new() { SmallestCompactedBytes = 1 } };
        ActiveLease lease;
        await using (var server = await StartAsync("data", options))
        {
            using var caller = server.CallerWith(Token);
            var grant = await caller.GrantAsync();
            await caller.Operator.SetPoolCapacityAsync(new() { Pool = "a>c", Capacity = 7 }, cancellationToken: Eventually.Cancel);
            await caller.SetLinkAsync("direct", up: false);
            await caller.SetLinkAsync("a-b", up: false);
            await caller.SetNodeAsync("b", up: false);
            await caller.SetLinkAsync("a-b", up: true);
            _clock.AdvanceSeconds(5);

            // These make the journal long enough to be compacted.
            for (var round = 0; round < 5; round++)
            {
                var renewals = new RenewRequest { LeaseIds = { Enumerable.Repeat(grant.LeaseId, 2000) } };
                await caller.Admission.RenewAsync(renewals, cancellationToken: Eventually.Cancel);
            }

            lease = await caller.GetLeaseAsync(grant.LeaseId);
        }

        Assert.Equal(("olga", _clock.GetUtcNow().AddSeconds(-5), true), (lease.Holder, lease.StartTime.ToDateTimeOffset(), lease.Broken));
        using (var storage = new SqliteStorage(_directory["data"]))
        {
            using var store = storage.Open("default");
            Assert.True(store.Read().Last().KeepFrom > 1, "No snapshot was taken.");
        }

        _clock.AdvanceSeconds(60);
        (await CommandRun.OfAsync("export", _directory["all.zip"], "--data", _directory["data"])).Succeeded();
        (await CommandRun.OfAsync("restore", _directory["all.zip"], "--data", _directory["restored"])).Succeeded();
        foreach (var data in new[] { "data", "restored" })
        {
            await using var server = await StartAsync(data, options);
            using var caller = server.CallerWith(Token);
            var status = await caller.StatusAsync();
            Assert.Equal(("direct", "b"), (status.DownLinks.Single(), status.DownNodes.Single()));
            Assert.All(status.Pools, pool => Assert.Equal((true, 0), (pool.Down, pool.Capacity)));
            Assert.Equal(lease, await caller.GetLeaseAsync(lease.LeaseId));
            Assert.Equal(7, (await caller.SetLinkAsync("direct", up: true)).Pools[0].Capacity);
        }
    }

    [Fact]
    public async Task A_token_from_before_a_restart_gets_what_expired_meanwhile_and_what_is_broken()
    {
        var options = new ServerOptions { Limits = new() { GraceMs = 0 } };
        DecideResponse expiring;
        DecideResponse broken;
        string token;
        await using (var first = await StartAsync("data", options))
        {
            expiring = await first.Caller.DecideAsync(ttlSeconds: 5);
            broken = await first.Caller.GrantAsync();
            using var watcher = await Watcher.OpenSyncedAsync(first.Caller);
            token = watcher.Token;
            await first.Caller.SetLinkAsync("direct", up: false);
        }

        _clock.AdvanceSeconds(6);
        await using var second = await StartAsync("data", options);
        using var resumed = Watcher.Open(second.Caller, new() { ResumeToken = token });

        var events = await resumed.ReadUntilSyncedAsync();
        Assert.Equal([(Expired, expiring.LeaseId), (Broken, broken.LeaseId)], events.Select(told => (told.Kind, told.LeaseId)));
    }

    [Theory]
    [InlineData(Revoked)]
    [InlineData(Broken)]
    public async Task What_was_not_stored_is_never_sent_and_the_watch_carries_on_in_the_next_session(LeaseEventKind kind)
    {
        using var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await StartAsync(store, new() { ReconnectTimeout = Eventually.Timeout });
        var lease = await server.Caller.GrantAsync();
        using var watcher = await Watcher.OpenSyncedAsync(server.Caller);

        store.AppendGate.Reset();
        var change = ChangeAsync();
        await Eventually.TrueAsync(() => store.IsHanging);
        var untilSynced = watcher.ReadUntilSyncedAsync();
        store.FailsBefore = true;
        store.AppendGate.Set();
        Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<RpcException>(() => change)).StatusCode);
        store.FailsBefore = false;

        Assert.Empty(await untilSynced);
        Assert.False((await server.Caller.GetLeaseAsync(lease.LeaseId)).Broken);
        await ChangeAsync();
        await watcher.ExpectAsync(kind, lease.LeaseId);

        Task ChangeAsync() => kind == Revoked ? server.Caller.RevokeAsync(lease.LeaseId) : server.Caller.SetLinkAsync("direct", up: false);
    }

    [Fact]
    public async Task A_watch_ends_if_the_store_stays_down()
    {
        using var store = new FaultyStore(new SqliteStore(_directory.Root));
        await using var server = await StartAsync(store, new() { ReconnectTimeout = TimeSpan.FromMilliseconds(100) });
        await server.Caller.GrantAsync();
        using var watcher = await Watcher.OpenSyncedAsync(server.Caller);

        store.FailsBefore = true;
        await Assert.ThrowsAsync<RpcException>(() => server.Caller.SetLinkAsync("direct", up: false));

        var (status, events) = await watcher.ReadToEndAsync();
        Assert.Equal((StatusCode.Unavailable, 0), (status.StatusCode, events.Count));
        Assert.Contains(server.Log, line => line.Contains("while the state of the link \"direct\" by anyone at 127.0.0.1 was written"));
    }

    [Fact]
    public async Task A_burst_of_link_reports_is_not_shed_while_the_store_is_slow()
    {
        using var store = new FaultyStore(new SqliteStore(_directory.Root));
        var pools = Enumerable.Range(0, 100).Select(number => Arc("hub", $"leaf{number}", 1));
        var options = new ServerOptions { Storage = store, LongestWrite = Eventually.Timeout };
        await using var server = await TestServer.StartAsync(Of(pools), options);
        var domain = server.Server.Services.GetRequiredService<DomainRegistry>().Find("default")!;

        store.AppendGate.Reset();
        var reports = Task.WhenAll(Enumerable.Range(0, 100).Select(number => server.Caller.SetNodeAsync($"leaf{number}", up: false)));
        await Eventually.TrueAsync(() => domain.DurableLedger.RunWithoutWaiting(session => session.Ledger.DownElements.Count) == 100);
        store.AppendGate.Set();

        Assert.All(await reports, report => Assert.True(report.Changed));
    }

    private static Task<TestServer> StartAsync(FaultyStore store, WatchLimits limits) =>
        TestServer.StartAsync(Ring(), new ServerOptions { Storage = store, Watches = limits, LongestWrite = Eventually.Timeout });

    private Task<TestServer> StartAsync(string data, ServerOptions options) =>
        TestServer.StartAsync(Ring(), options with { Time = _clock, Storage = new SqliteStorage(_directory[data]) });
}
