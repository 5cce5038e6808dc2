using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Tests.Replicas;

/// <summary>
/// Helpers for the tests that use a real etcd, and the collection of those tests. They run alone, because etcd's leases run on real
/// time and a process that is starved of CPU would lose them at random. They mostly wait, so <c>.ci/run</c> picks them by their
/// trait, and runs the other tests beside them at a lower priority.
/// </summary>
[CollectionDefinition(nameof(Etcd), DisableParallelization = true)]
[Trait("Clock", "Real")]
public static class Etcd
{
    private const int MaxJoinRetries = 10;

    internal static EtcdMembers Start(int count = 1, params string[] flags) => new(Programs.Find("etcd"), count, flags);

    /// <summary>Connects to etcd as a replica does, once etcd is up. The session is long, so that no test depends on timing.</summary>
    /// <param name="configure">Changes the default options.</param>
    internal static EtcdCluster Join(this EtcdMembers etcd, Func<EtcdOptions, EtcdOptions>? configure = null)
    {
        var options = new EtcdOptions(etcd.Urls) { SessionSeconds = 30 };
        for (var retries = 0; ; retries++)
        {
            try
            {
                return new EtcdCluster(configure?.Invoke(options) ?? options);
            }
            catch (StoreException error) when (retries < MaxJoinRetries && IsUnreachable(error))
            {
                // etcd is still starting.
            }
        }
    }

    /// <summary>Runs etcdctl against the cluster, asserts that it succeeds, and returns its output.</summary>
    internal static Task<string> EtcdctlAsync(this EtcdMembers etcd, params string[] args) =>
        RunEtcdctlAsync(["--endpoints", etcd.Endpoints, "--command-timeout", "60s", .. args]);

    /// <param name="flags">More flags for etcdctl, such as the user.</param>
    internal static async Task SaveSnapshotAsync(this EtcdMembers etcd, string file, params string[] flags)
    {
        // A snapshot is one member's state. A read through that member first brings it up to date.
        string[] firstMember = ["--endpoints", etcd.ClientUrl(0), "--command-timeout", "60s", .. flags];
        await RunEtcdctlAsync([.. firstMember, "get", "any"]);
        await RunEtcdctlAsync([.. firstMember, "snapshot", "save", file]);
    }

    /// <summary>Stops every member, and starts it again at the same address with only what the snapshot holds.</summary>
    internal static async Task RestoreSnapshotAsync(this EtcdMembers etcd, string file)
    {
        var members = Enumerable.Range(0, etcd.Urls.Length).ToList();
        members.ForEach(etcd.Kill);

        foreach (var member in members)
        {
            Directory.Delete(etcd.DataDirectory(member), recursive: true);
            await RunEtcdctlAsync(["snapshot", "restore", file, .. etcd.IdentityFlags(member)]);
        }

        members.ForEach(etcd.Start);
    }

    /// <summary>Fills an etcd that has a small quota until it raises its NOSPACE alarm.</summary>
    internal static Task FillAsync(this EtcdMembers etcd) => Eventually.TrueAsync(async () =>
    {
        var put = await Programs.RunAsync("etcdctl", ["--endpoints", etcd.Endpoints, "put", "filler"], input: new string('x', 500_000));
        return put.Error.Contains("database space exceeded", StringComparison.Ordinal);
    });

    private static bool IsUnreachable(StoreException error) =>
        error.InnerException is RpcException { StatusCode: StatusCode.Unavailable or StatusCode.DeadlineExceeded };

    private static async Task<string> RunEtcdctlAsync(string[] args)
    {
        var run = await Programs.RunAsync("etcdctl", args);
        return run.Succeeded().Out;
    }
}
