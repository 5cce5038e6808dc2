using System.Formats.Tar;
using System.IO.Compression;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using AdmissionControl.Tests.Replicas;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>Puts the stores that .ci/write-fixtures saved back in place, without any of the code under test.</summary>
internal static class StoreFixtures
{
    public static async Task ExtractSqliteAsync(string archive, string directory)
    {
        await using var file = File.OpenRead(archive);
        await using var tar = new GZipStream(file, CompressionMode.Decompress);
        await TarFile.ExtractToDirectoryAsync(tar, directory, overwriteFiles: false, Eventually.Cancel);
    }

    /// <summary>The keys go in through etcd's own JSON gateway.</summary>
    public static async Task<Dictionary<string, byte[]>> LoadEtcdKeysAsync(string dump, EtcdMembers etcd)
    {
        await using var file = File.OpenRead(dump);
        await using var json = new GZipStream(file, CompressionMode.Decompress);
        var keys = (await JsonSerializer.DeserializeAsync<Dictionary<string, byte[]>>(json, cancellationToken: Eventually.Cancel))!;

        // Joining waits for etcd to be up. The other prefix leaves the fixture's own untouched.
        etcd.Join(options => options with { Prefix = "/elsewhere/" }).Dispose();
        using var gateway = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = etcd.Urls[0] };
        foreach (var (key, value) in keys)
        {
            var put = new { key = Encoding.UTF8.GetBytes(key), value };
            using var response = await gateway.PostAsJsonAsync("/v3/kv/put", put, Eventually.Cancel);
            response.EnsureSuccessStatusCode();
        }

        return keys;
    }
}
