using System.IO.Compression;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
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

    /// <summary>The keys go in through etcd's own JSON gateway, so that none of the code under test has a part in it.</summary>
    private async Task<Dictionary<string, byte[]>> LoadKeysAsync(string version)
    {
        await using var file = File.OpenRead(ReleaseFixtures.PathOf(version, "etcd.json.gz"));
        await using var json = new GZipStream(file, CompressionMode.Decompress);
        var keys = (await JsonSerializer.DeserializeAsync<Dictionary<string, byte[]>>(json, cancellationToken: Eventually.Cancel))!;

        // Joining waits for etcd to be up. The other prefix leaves the fixture's own untouched.
        _etcd.Join(options => options with { Prefix = "/elsewhere/" }).Dispose();
        using var gateway = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = _etcd.Urls[0] };
        foreach (var (key, value) in keys)
        {
            var put = new { key = Encoding.UTF8.GetBytes(key), value };
            using var response = await gateway.PostAsJsonAsync("/v3/kv/put", put, Eventually.Cancel);
            response.EnsureSuccessStatusCode();
        }

        return keys;
    }
}
