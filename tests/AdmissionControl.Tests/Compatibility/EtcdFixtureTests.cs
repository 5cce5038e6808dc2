using System.Text;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Replicas;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>Every key that a release left in etcd, put into a new one.</summary>
[Collection(nameof(Etcd))]
public sealed class EtcdFixtureTests : StoredStateTests, IDisposable
{
    private readonly EtcdMembers _etcd = Etcd.Start();

    protected override string AnswersFile => "etcd-answers.json";

    public void Dispose() => _etcd.Dispose();

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task The_secret_and_the_heads_are_read_from_the_released_keys(string version)
    {
        var keys = await LoadKeysAsync(version);
        using var cluster = _etcd.Join();

        Assert.Equal(keys["/admission/secret"], cluster.Secret);
        foreach (var domain in new[] { "default", "west", "large" })
        {
            // A head is the number of the last entry, a space, and the number of the first entry that is needed.
            var head = Encoding.ASCII.GetString(keys[$"/admission/state/heads/{domain}"]);
            using var store = cluster.Open(domain);
            var entries = store.Read().Select(entry => entry.Number).ToList();
            Assert.NotEmpty(entries);
            Assert.Equal(head, $"{entries[^1]} {entries[0]}");
        }
    }

    protected override async Task<IStorage> OpenAsync(string version)
    {
        await LoadKeysAsync(version);
        return _etcd.Join();
    }

    private Task<Dictionary<string, byte[]>> LoadKeysAsync(string version) =>
        StoreFixtures.LoadEtcdKeysAsync(ReleaseFixtures.PathOf(version, "etcd.json.gz"), _etcd);
}
