using Admission.V1;
using AdmissionControl.Tests.Replicas;

namespace AdmissionControl.Tests.Faults;

/// <summary>The faults that are done to a deployment. Each ends with every process running again.</summary>
internal sealed class FaultInjector(Deployment deployment, BusyClients clients, TrafficGate gate, Lifetimes lifetimes)
{
    /// <summary>Only restores use it.</summary>
    public const string RestoredDomain = "restored";

    private readonly Random _random = new(1);

    /// <summary>A restore comes before a rolling restart, so that new processes read the journals that it left.</summary>
    public IReadOnlyList<Func<Task>> Faults =>
    [
        KillLeaderAsync, StopEtcdAsync, PauseLeaderAsync, CutOffLeaderAsync, KillMemberAsync, LoseQuorumAsync, RestoreEtcdAsync,
        RestartInTurnAsync,
    ];

    private EtcdMembers Members => deployment.Members;

    private async Task KillLeaderAsync()
    {
        var leader = await deployment.LeaderAsync();
        deployment[leader].Kill();
        await clients.ProgressAsync();
        await deployment.StartAsync(leader);
    }

    private async Task PauseLeaderAsync()
    {
        var leader = await deployment.LeaderAsync();
        await deployment[leader].SignalAsync("STOP");
        await deployment.LeaderAsync(other: leader);
        await clients.ProgressAsync();
        await deployment[leader].SignalAsync("CONT");
    }

    private async Task CutOffLeaderAsync()
    {
        var leader = await deployment.LeaderAsync();
        Array.ForEach(deployment.CablesOf(leader), cable => cable.Cut());
        await deployment.LeaderAsync(other: leader);
        await clients.ProgressAsync();
        Array.ForEach(deployment.CablesOf(leader), cable => cable.Mend());
        await Eventually.TrueAsync(deployment[leader].Caller.IsReadyAsync);
    }

    private async Task KillMemberAsync()
    {
        var member = _random.Next(Deployment.Size);
        Members.Kill(member);
        await clients.ProgressAsync();
        Members.Start(member);
    }

    private Task StopEtcdAsync() => TakeDownAsync([0, 1, 2]);

    private Task LoseQuorumAsync()
    {
        var spared = _random.Next(Deployment.Size);
        return TakeDownAsync([.. Enumerable.Range(0, Deployment.Size).Where(member => member != spared)]);
    }

    /// <summary>For long enough that the short leases fall due, and no longer, so that writes which wait it out succeed.</summary>
    private async Task TakeDownAsync(List<int> members)
    {
        members.ForEach(Members.Kill);
        var down = Lifetimes.Now;
        await Eventually.TrueAsync(() => Lifetimes.Now > down + LeaseProbes.ShortTtl);
        var up = Lifetimes.Now;
        members.ForEach(Members.Start);
        await clients.ProgressAsync();
        lifetimes.NoteOutage(down, up);
        lifetimes.AllowLonger(down, Lifetimes.Now - down);
    }

    private async Task RestoreEtcdAsync()
    {
        // A restore forgets what follows its snapshot, so nothing may be promised between the two.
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

        var leader = await deployment.LeaderAsync(RestoredDomain);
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

    /// <summary>At least 40, and for long enough that the standbys have read them.</summary>
    private async Task MakeChangesToLoseAsync()
    {
        var start = Lifetimes.Now;
        for (var changes = 0; changes < 40 || Lifetimes.Now - start < TimeSpan.FromSeconds(1); changes += 2)
        {
            await ReleaseAsync(await GrantAsync());
        }
    }

    private async Task RestartInTurnAsync()
    {
        for (var replica = 0; replica < Deployment.Size; replica++)
        {
            Assert.True(await deployment[replica].TerminateAsync() == 0, await deployment[replica].Log);
            await deployment.StartAsync(replica);
        }
    }

    private async Task<string> GrantAsync()
    {
        var request = new DecideRequest { RequestType = "flow", RequestId = $"{Guid.NewGuid()}", Domain = RestoredDomain };
        return (await deployment.CallAsync((caller, options) => caller.Admission.DecideAsync(request, options))).LeaseId;
    }

    private Task ReleaseAsync(string leaseId)
    {
        var request = new ReleaseRequest { LeaseId = leaseId, Domain = RestoredDomain };
        return deployment.CallAsync((caller, options) => caller.Admission.ReleaseAsync(request, options));
    }
}
