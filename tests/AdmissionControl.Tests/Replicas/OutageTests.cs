using AdmissionControl.Server;
using AdmissionControl.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Replicas;

/// <summary>What becomes of leases while etcd is down, and across a takeover by a replica with another wall clock.</summary>
[Collection(nameof(Etcd))]
public sealed class OutageTests : ReplicaTestBase
{
    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    public async Task An_outage_that_no_write_saw_earns_one_grace(int sessionSeconds)
    {
        var options = new ServerOptions { Limits = new() { GraceMs = 60_000 } };
        var server = await StartLeaderAsync(options, etcd => etcd with { SessionSeconds = sessionSeconds });
        var renewed = await server.Caller.DecideAsync(ttlSeconds: 5);
        await server.Caller.DecideAsync(ttlSeconds: 5);
        var cluster = (EtcdCluster)server.Server.Services.GetRequiredService<ServerOptions>().Storage!;

        Members.Kill(0);
        await Eventually.TrueAsync(() => !cluster.IsLive || cluster.Trouble is not null);

        // The outage is longer than the grace, which counts from its end.
        Clock.AdvanceSeconds(100);
        await server.Caller.GetAsync("/metrics");
        Members.Start(0);
        await Eventually.TrueAsync(() => cluster.IsLive && cluster.Trouble is null);
        await cluster.Changed;
        Assert.Equal(2, await LiveLeasesAsync(server));

        Clock.AdvanceSeconds(59);
        Assert.Equal(2, await LiveLeasesAsync(server));
        Assert.True((await Eventually.AnswerAsync(() => server.Caller.RenewAsync(renewed.LeaseId))).Renewed);
        Clock.AdvanceSeconds(1);
        Assert.Equal(1, await LiveLeasesAsync(server));
    }

    [Theory]
    [InlineData(120, true)]
    [InlineData(120, false)]
    [InlineData(-120, true)]
    [InlineData(-120, false)]
    public async Task A_warm_takeover_of_a_quiet_domain_uses_no_wall_clock(int aheadSeconds, bool leaderIsCutOff)
    {
        var standbyClock = new TestClock { WallClockError = TimeSpan.FromSeconds(aheadSeconds) };
        using var observer = Members.Join();
        using var proxy = new PartitionProxy(Members.Urls[0]);
        var leader = await StartLeaderAsync(etcd: options => options with { Members = [proxy.Url], SessionSeconds = 2 });
        await leader.Caller.DecideAsync(ttlSeconds: 120);
        Clock.AdvanceSeconds(9);
        standbyClock.AdvanceSeconds(9);
        var entries = JournalImage.Read(observer.Open("default")).LastNumber;

        var standby = await StartAsync(new() { Time = standbyClock });
        if (leaderIsCutOff)
        {
            // The leader stores its time for the newcomer.
            await Eventually.TrueAsync(() => observer.View.Heads.GetValueOrDefault("default") > entries);
            proxy.Partition();
        }
        else
        {
            await leader.DisposeAsync();
        }

        await WaitUntilLeaderAsync(standby);
        standbyClock.AdvanceSeconds(110.9);
        Assert.Equal(1, await LiveLeasesAsync(standby));
        standbyClock.AdvanceSeconds(0.1);
        Assert.Equal(0, await LiveLeasesAsync(standby));
    }

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public async Task A_leader_that_dies_as_a_standby_joins_leaves_leases_a_little_longer_and_never_shorter(int aheadSeconds)
    {
        using var proxy = new PartitionProxy(Members.Urls[0]);
        var leader = await StartLeaderAsync(etcd: options => options with { Members = [proxy.Url] });
        await leader.Caller.DecideAsync(ttlSeconds: 600);
        using var observer = Members.Join();
        var entries = observer.View.Heads["default"];
        Clock.AdvanceSeconds(100);
        await Eventually.TrueAsync(() => observer.View.Heads.GetValueOrDefault("default") > entries);
        Clock.AdvanceSeconds(20);
        proxy.Partition();

        // 480 s are left, but the journal's last word is that 500 were.
        var standbyClock = new TestClock { WallClockError = TimeSpan.FromSeconds(aheadSeconds) };
        var standby = await StartAsync(new() { Time = standbyClock });
        await Members.EtcdctlAsync("lease", "revoke", $"{observer.View.Leaders["default"].Replica:x}");
        await WaitUntilLeaderAsync(standby);
        standbyClock.AdvanceSeconds(480);
        Assert.Equal(1, await LiveLeasesAsync(standby));
        standbyClock.AdvanceSeconds(20);
        Assert.Equal(0, await LiveLeasesAsync(standby));
        proxy.Reset();
        proxy.Heal();
    }
}
