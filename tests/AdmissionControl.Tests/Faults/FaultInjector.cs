using Admission.V1;
using AdmissionControl.Tests.Replicas;

namespace AdmissionControl.Tests.Faults;

/// <summary>Injects faults into a deployment. Each fault ends with every process running again.</summary>
internal sealed class FaultInjector(Deployment deployment, BusyClients clients, TrafficGate gate, Lifetimes lifetimes)
{
    /// <summary>A domain that only the restore fault uses.</summary>
    public const string RestoredDomain = "restored";

    private readonly Random _random = new(1);

    /// <summary>The faults in order. The restore comes before the rolling restart, so new processes read the journals it left.</summary>
    public IReadOnlyList<Func<Task>> Faults =>
    [
        KillLeaderAsync,
        StopEtcdAsync,
        PauseLeaderAsync,
        PartitionLeaderAsync,
        KillMemberAsync,
        LoseQuorumAsync,
        RestoreEtcdAsync,
        RollingRestartAsync,
    ];

    private EtcdMembers Members => deployment.Members;

    private async Task KillLeaderAsync()
    {
        var leader = await deployment.WaitForLeaderAsync();
        deployment[leader].Kill();
        await clients.WaitForProgressAsync();
        await deployment.StartAsync(leader);
    }

    private async Task PauseLeaderAsync()
    {
        var leader = await deployment.WaitForLeaderAsync();
        await deployment[leader].SignalAsync("STOP");
        await deployment.WaitForLeaderAsync(except: leader);
        await clients.WaitForProgressAsync();
        await deployment[leader].SignalAsync("CONT");
    }

    private async Task PartitionLeaderAsync()
    {
        var leader = await deployment.WaitForLeaderAsync();
        Array.ForEach(deployment.ProxiesOf(leader), proxy => proxy.Partition());
        await deployment.WaitForLeaderAsync(except: leader);
        await clients.WaitForProgressAsync();
        Array.ForEach(deployment.ProxiesOf(leader), proxy => proxy.Heal());
        await Eventually.TrueAsync(deployment[leader].Caller.IsReadyAsync);
    }

    private async Task KillMemberAsync()
    {
        var member = _random.Next(Deployment.Size);
        Members.Kill(member);
        await clients.WaitForProgressAsync();
        Members.Start(member);
    }

    private Task StopEtcdAsync() => TakeDownAsync([0, 1, 2]);

    private Task LoseQuorumAsync()
    {
        var spared = _random.Next(Deployment.Size);
        var majority = Enumerable.Range(0, Deployment.Size).Where(member => member != spared).ToList();
        return TakeDownAsync(majority);
    }

    /// <summary>
    /// Stops members of etcd for long enough that the short leases expire. It is no longer than that, so that a write which waits
    /// through the outage succeeds.
    /// </summary>
    private async Task TakeDownAsync(List<int> members)
    {
        members.ForEach(Members.Kill);
        var down = Lifetimes.Now;
        await Eventually.TrueAsync(() => Lifetimes.Now > down + LeaseProbes.ShortTtl);

        var up = Lifetimes.Now;
        members.ForEach(Members.Start);
        await clients.WaitForProgressAsync();

        lifetimes.RecordOutage(down, up);
        lifetimes.AllowLonger(down, Lifetimes.Now - down);
    }

    /// <summary>Restores etcd from a snapshot, and checks that exactly the leases granted after that survive a failover.</summary>
    private async Task RestoreEtcdAsync()
    {
        // A restore loses everything after its snapshot, so the checked clients must get no answers between the two.
        var start = Lifetimes.Now;
        await gate.PauseWhileAsync(async () =>
        {
            await Members.SaveSnapshotAsync(deployment.SnapshotFile, EtcdAuthentication.AsRoot);
            await MakeChangesToLoseAsync();
            await Members.RestoreSnapshotAsync(deployment.SnapshotFile);
        });

        List<string> granted = [];
        for (var grant = 0; grant < 10; grant++)
        {
            granted.Add(await GrantAsync());
        }

        var leader = await deployment.WaitForLeaderAsync(RestoredDomain);
        lifetimes.AllowLonger(start, Lifetimes.Now - start);
        deployment[leader].Kill();

        var live = await deployment.CallAsync(
            (caller, options) => caller.Operator.ListLeasesAsync(new ListLeasesRequest { Domain = RestoredDomain }, options));
        var lost = granted.Except(live.Leases.Select(lease => lease.LeaseId)).Count();
        Assert.True(lost == 0, $"lost: {lost} of the leases granted after a restore");
        Assert.True(live.Leases.Count == granted.Count, "brought back: leases that the restore had forgotten");

        await Task.WhenAll(granted.Select(ReleaseAsync));
        await deployment.StartAsync(leader);
    }

    /// <summary>Makes at least 40 changes, and goes on for long enough that the standbys have read them.</summary>
    private async Task MakeChangesToLoseAsync()
    {
        var start = Lifetimes.Now;
        for (var changes = 0; changes < 40 || Lifetimes.Now - start < TimeSpan.FromSeconds(1); changes += 2)
        {
            var leaseId = await GrantAsync();
            await ReleaseAsync(leaseId);
        }
    }

    private async Task RollingRestartAsync()
    {
        for (var replica = 0; replica < Deployment.Size; replica++)
        {
            var exitStatus = await deployment[replica].TerminateAsync();
            Assert.True(exitStatus == 0, await deployment[replica].Log);
            await deployment.StartAsync(replica);
        }
    }

    private async Task<string> GrantAsync()
    {
        var request = new DecideRequest { RequestType = "flow", RequestId = $"{Guid.NewGuid()}", Domain = RestoredDomain };
        var answer = await deployment.CallAsync((caller, options) => caller.Admission.DecideAsync(request, options));
        return answer.LeaseId;
    }

    private Task ReleaseAsync(string leaseId)
    {
        var request = new ReleaseRequest { LeaseId = leaseId, Domain = RestoredDomain };
        return deployment.CallAsync((caller, options) => caller.Admission.ReleaseAsync(request, options));
    }
}
