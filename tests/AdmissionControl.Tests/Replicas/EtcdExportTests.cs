using AdmissionControl.Storage;
using AdmissionControl.Tests.Storage;

namespace AdmissionControl.Tests.Replicas;

/// <summary>Reading a whole journal from an etcd that is busy or full.</summary>
[Collection(nameof(Etcd))]
public sealed class EtcdExportTests : ReplicaTestBase
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_journal_that_is_trimmed_while_it_is_read_is_still_read_whole(bool etcdIsCompactedToo)
    {
        var options = new AdmissionControl.Server.ServerOptions { Journal = new() { SmallestCompactedBytes = 40_000 } };
        var server = await StartLeaderAsync(options);
        var lease = await server.Caller.DecideAsync();
        await RenewAsync(times: 300);
        using var cluster = Members.Join();
        using var store = cluster.Open("default");
        Assert.Equal(1, store.Read().First().Number);

        var reading = new InterruptedStore(store, async () =>
        {
            await RenewAsync(times: 900);
            Assert.InRange(store.Read().First().Number, 400, long.MaxValue);
            if (etcdIsCompactedToo)
            {
                await CompactAsync();
            }
        });
        var image = await Task.Run(() => JournalImage.Read(reading));
        Assert.True(reading.WasInterrupted);
        Assert.Equal(1, image.CountLiveLeases());

        async Task RenewAsync(int times)
        {
            for (var renewal = 0; renewal < times; renewal++)
            {
                await server.Caller.RenewAsync(lease.LeaseId);
            }
        }
    }

    [Fact]
    public async Task A_full_etcd_can_be_exported_and_a_replica_that_starts_on_it_waits_for_room()
    {
        Members = Etcd.Start(flags: ["--quota-backend-bytes", "2000000"]);
        var first = await StartLeaderAsync();
        await first.Caller.DecideAsync();
        await first.DisposeAsync();
        await Members.FillAsync();

        var export = await CommandRun.OfAsync("export", Files["all.zip"], "--store", "etcd", "--etcd", Members.Endpoints);
        Assert.Equal("default: 1 live lease\n", export.Succeeded().Out);
        var restore = await CommandRun.OfAsync(
            "restore", Files["all.zip"], "--store", "etcd", "--etcd", Members.Endpoints, "--etcd-prefix", "/other/");
        restore.AssertFailed(1, "database space exceeded");

        var second = await StartAsync();
        await Eventually.TrueAsync(() => second.Log.Any(line => line.Contains("database space exceeded")));
        Assert.False(await second.Caller.IsReadyAsync());
        await MakeRoomAsync();
        await WaitUntilLeaderAsync(second);
        Assert.Equal(1, await LiveLeasesAsync(second));
    }
}
