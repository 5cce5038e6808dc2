using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Storage;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Tests.Replicas;

/// <summary>etcd is restored from a snapshot while replicas run, so that what they remember is ahead of the store.</summary>
[Collection(nameof(Etcd))]
public sealed class RestoreTests : ReplicaTestBase
{
    private string Snapshot => Files["snapshot.db"];

    [Theory]
    [InlineData(10)]
    [InlineData(60)]
    public async Task What_is_granted_after_a_restore_survives_the_next_failover(int grants)
    {
        var leader = await StartLeaderAsync();
        var kept = await leader.Caller.DecideAsync();
        using var proxy = new PartitionProxy(Members.Urls[0]);
        await Members.SaveSnapshotAsync(Snapshot);
        for (var change = 0; change < 40; change++)
        {
            await leader.Caller.DecideAsync();
        }

        // The standby sees nothing until the store has moved on again, by fewer entries than it lost or by more.
        var standby = await StartAsync(etcd: options => options with { Members = [proxy.Url] });
        proxy.Partition();
        await Members.RestoreSnapshotAsync(Snapshot);
        List<string> expected = [kept.LeaseId];
        for (var grant = 0; grant < grants; grant++)
        {
            expected.Add((await Eventually.AnswerAsync(() => leader.Caller.DecideAsync(requestId: $"{grant}"))).LeaseId);
        }

        await leader.DisposeAsync();
        proxy.Reset();
        proxy.Heal();
        await WaitUntilLeaderAsync(standby);
        Assert.Equal(expected.Order(), (await ListLeaseIdsAsync(standby)).Order());

        await standby.DisposeAsync();
        Assert.Equal(expected.Order(), (await ListLeaseIdsAsync(await StartLeaderAsync())).Order());
    }

    [Fact]
    public async Task A_leader_notices_a_restore_without_a_write()
    {
        var leader = await StartLeaderAsync();
        await leader.Caller.DecideAsync();
        await Members.SaveSnapshotAsync(Snapshot);
        await leader.Caller.DecideAsync();
        await Members.RestoreSnapshotAsync(Snapshot);

        await Eventually.TrueAsync(async () => await LiveLeasesAsync(leader) == 1);
        Assert.Contains(leader.Log, line => line.Contains("has gone back in time"));
    }

    [Fact]
    public async Task Replicas_carry_on_after_a_restore_to_before_they_first_ran()
    {
        Members.Join(options => options with { Prefix = "/elsewhere/" }).Dispose();
        await Members.SaveSnapshotAsync(Snapshot);
        var old = await StartLeaderAsync();
        await old.Caller.ApplyAsync(new ApplyPlanRequest { Plan = ByteString.CopyFrom(PlanFile.Write(Plans.Link(1))), Domain = "later" });
        await old.Caller.DecideAsync();
        await Eventually.TrueAsync(async () => (await old.Caller.GetAsync("/v1/status?domain=later")).Contains("\"planVersion\":1"));
        var standby = await StartAsync();
        await Eventually.TrueAsync(async () => await CountLedDomainsAsync(standby) == 0 && await LiveLeasesAsync(standby) == 1);
        await standby.DisposeAsync();
        await Members.RestoreSnapshotAsync(Snapshot);

        await Eventually.TrueAsync(async () => await LiveLeasesAsync(old) == 0);
        var newcomer = await StartAsync();
        Assert.True((await Eventually.AnswerAsync(() => newcomer.Caller.DecideAsync())).Admitted);
        Assert.Equal(["default"], (await Eventually.AnswerAsync(old.Caller.StatusAsync)).Domains);
    }

    [Fact]
    public async Task A_leader_key_that_a_restore_brings_back_is_not_taken_for_a_resigned_one()
    {
        using var cluster = Members.Join();
        using var store = new EtcdStore(cluster, "default");
        Assert.True(store.TryLead());
        await Members.SaveSnapshotAsync(Snapshot);
        store.Resign();
        await Eventually.TrueAsync(() => cluster.View.Leaders.Count == 0 && cluster.View.Revision > 2);

        await Members.RestoreSnapshotAsync(Snapshot);
        await Eventually.TrueAsync(() => cluster.View.Leaders.Count == 1);
        Assert.False(store.HasResigned(cluster.View));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void An_append_must_follow_the_head(long number)
    {
        using var cluster = Members.Join();
        using var store = new EtcdStore(cluster, "default");
        Assert.True(store.TryLead());
        store.Append(new Entry(1, 1, new byte[] { 1 }));

        Assert.Throws<StoreException>(() => store.Append(new Entry(number, 1, new byte[] { 2 })));
        Assert.Equal([1], store.Read().Single().Bytes.ToArray());
    }

    private static async Task<IEnumerable<string>> ListLeaseIdsAsync(TestServer server)
    {
        var page = await Eventually.AnswerAsync(() => server.Caller.Operator.ListLeasesAsync(new(), new CallOptions()).ResponseAsync);
        return page.Leases.Select(lease => lease.LeaseId);
    }
}
