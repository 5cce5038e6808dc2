using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Replicas;

/// <summary>These tests run alone: etcd's leases run on real time, and a starved process would lose them at random.</summary>
[CollectionDefinition(nameof(Etcd), DisableParallelization = true)]
public static class Etcd
{
    internal static EtcdMembers Start(int count = 1, params string[] flags) => new(Programs.Find("etcd"), count, flags);

    /// <summary>Waits for etcd to be up. Its session is long, so that no test depends on timing.</summary>
    internal static EtcdCluster Join(this EtcdMembers etcd, Func<EtcdOptions, EtcdOptions>? change = null)
    {
        var options = new EtcdOptions(etcd.Urls) { SessionSeconds = 30 };
        for (var triesLeft = 10; ; triesLeft--)
        {
            try
            {
                return new EtcdCluster(change?.Invoke(options) ?? options);
            }
            catch (StoreException error) when (triesLeft > 0 && error.InnerException is Grpc.Core.RpcException
            { StatusCode: Grpc.Core.StatusCode.Unavailable or Grpc.Core.StatusCode.DeadlineExceeded })
            {
                // It is still starting.
            }
        }
    }

    internal static async Task<string> ControlAsync(this EtcdMembers etcd, params string[] args) =>
        (await Programs.RunAsync("etcdctl", ["--endpoints", etcd.Endpoints, "--command-timeout", "60s", .. args])).Succeeded().Out;

    /// <param name="flags">More flags for etcdctl, such as the user.</param>
    internal static async Task SaveSnapshotAsync(this EtcdMembers etcd, string file, params string[] flags)
    {
        // A snapshot is one member's state. A read through that member first brings it up to date.
        string[] member = ["--endpoints", etcd.Endpoints.Split(',')[0], "--command-timeout", "60s", .. flags];
        (await Programs.RunAsync("etcdctl", [.. member, "get", "any"])).Succeeded();
        (await Programs.RunAsync("etcdctl", [.. member, "snapshot", "save", file])).Succeeded();
    }

    /// <summary>Stops every member, and starts it again at the same address with only what the snapshot holds.</summary>
    internal static async Task RestoreSnapshotAsync(this EtcdMembers etcd, string file)
    {
        var members = Enumerable.Range(0, etcd.Urls.Length).ToList();
        members.ForEach(etcd.Kill);
        foreach (var member in members)
        {
            Directory.Delete(etcd.DataDirectory(member), recursive: true);
            (await Programs.RunAsync("etcdctl", ["snapshot", "restore", file, .. etcd.IdentityFlags(member)])).Succeeded();
        }

        members.ForEach(etcd.Start);
    }

    /// <summary>Fills an etcd that has a small quota until it raises its NOSPACE alarm.</summary>
    internal static Task FillAsync(this EtcdMembers etcd) => Eventually.TrueAsync(async () =>
    {
        var put = await Programs.RunAsync("etcdctl", ["--endpoints", etcd.Endpoints, "put", "filler"], new string('x', 500_000));
        return put.Error.Contains("database space exceeded", StringComparison.Ordinal);
    });
}
