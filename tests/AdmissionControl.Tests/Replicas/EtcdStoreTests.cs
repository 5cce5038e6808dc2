using AdmissionControl.Storage;
using AdmissionControl.Tests.Storage;

namespace AdmissionControl.Tests.Replicas;

[Collection(nameof(Etcd))]
public sealed class EtcdStoreTests : JournalStoreTests, IDisposable
{
    private readonly EtcdMembers _etcd = Etcd.Start();
    private readonly List<EtcdCluster> _clusters = [];

    public void Dispose()
    {
        _clusters.ForEach(cluster => cluster.Dispose());
        _etcd.Dispose();
    }

    [Fact]
    public async Task A_deposed_leader_stores_nothing()
    {
        using var old = OpenAsLeader();
        old.Append(new Entry(1, 1, new byte[] { 1 }));
        Assert.False(OpenAsStandby().TryLead());

        await _etcd.EtcdctlAsync("lease", "revoke", $"{_clusters[0].Id:x}");
        using var next = OpenAsLeader();
        Assert.Throws<StoreException>(() => old.Append(new Entry(2, 1, new byte[600_000])));
        next.Append(new Entry(2, 1, new byte[] { 2 }));
        Assert.Throws<StoreException>(() => old.Append(new Entry(2, 1, new byte[] { 3 })));
        Assert.Equal([1, 2], next.Read().Select(entry => (int)entry.Bytes.ToArray().Single()));
    }

    [Fact]
    public async Task An_append_whose_answer_is_lost_is_settled_and_stored_once()
    {
        using var proxy = new PartitionProxy(_etcd.Urls[0]);
        _clusters.Add(_etcd.Join(options => options with { Members = [proxy.Url] }));
        using var store = new EtcdStore(_clusters[0], "default");
        Assert.True(store.TryLead());
        var reader = OpenAsStandby();

        proxy.DropsResponses = true;
        var append = Task.Run(() => store.Append(new Entry(1, 1, new byte[] { 7 })), Eventually.Cancel);
        await Eventually.TrueAsync(() => Task.FromResult(reader.Read().Any()));
        proxy.Reset();
        await append;

        store.Append(new Entry(2, 1, new byte[] { 8 }));
        Assert.Equal([1, 2], reader.Read().Select(entry => entry.Number));
    }

    [Fact]
    public async Task Trimmed_entries_leave_etcd()
    {
        using var store = OpenAsLeader();
        Churn(store, kept: 10, rounds: 30);
        while (store.Tidy())
        {
        }

        var keys = await _etcd.EtcdctlAsync("get", "--prefix", "--keys-only", "/admission/journal/");
        Assert.Equal(store.Read().Count(), keys.Split('\n').Count(key => key.EndsWith("/end", StringComparison.Ordinal)));
        Assert.InRange(store.Read().Count(), 1, 5);
    }

    [Fact]
    public async Task A_newer_layout_is_refused_and_another_prefix_is_apart()
    {
        OpenAsLeader().Append(new Entry(1, 1, new byte[] { 1 }));
        await _etcd.EtcdctlAsync("put", "/admission/version", "2");
        Assert.Contains("has format version 2", Assert.Throws<UnreadableStoreException>(() => _etcd.Join()).Message);
        using var other = _etcd.Join(options => options with { Prefix = "/admission-test" });
        Assert.Empty(other.Domains);
    }

    [Fact]
    public async Task The_first_layout_still_opens()
    {
        _etcd.Join().Dispose();
        var keys = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(Repository.Fixture("v1/etcd.json")))!.AsObject();
        foreach (var (key, value) in keys)
        {
            _clusters.Add(_etcd.Join());
            var put = EtcdKeys.Put(key, Google.Protobuf.ByteString.FromBase64((string)value!));
            _clusters[^1].Connection.Transact(new Etcdserverpb.TxnRequest { Success = { put } });
        }

        await using var server = await TestServer.StartAsync(Plans.Link(1), new() { Storage = _etcd.Join() });
        await Eventually.TrueAsync(() => Task.FromResult(server.Log.Any(line => line.Contains("is serving"))));
        Assert.Contains(server.Log, line => line.Contains("Recovered 1 live leases"));
    }

    protected override IJournalStore Open() => OpenAsLeader();

    /// <summary>Opens the default domain's store as a new replica that does not lead it.</summary>
    private EtcdStore OpenAsStandby()
    {
        _clusters.Add(_etcd.Join());
        return new EtcdStore(_clusters[^1], "default");
    }

    /// <summary>Opens the default domain's store as a new replica, which becomes its leader.</summary>
    private EtcdStore OpenAsLeader()
    {
        var store = OpenAsStandby();
        Assert.True(store.TryLead());
        return store;
    }
}
