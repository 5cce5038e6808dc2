using System.Text.Json.Nodes;
using AdmissionControl.Tests;

namespace AdmissionControl.Benchmarks;

/// <summary>Three replicas and three members of etcd, which share the machine's cores with the load.</summary>
internal sealed class ReplicaSet : IDisposable
{
    private const int Count = 3;

    private readonly string _planPath;
    private readonly EtcdMembers _etcd = new("etcd", Count);
    private readonly ServerProcess?[] _replicas = new ServerProcess[Count];

    public ReplicaSet(string planPath)
    {
        _planPath = planPath;
        try
        {
            for (var replica = 0; replica < Count; replica++)
            {
                Restart(replica);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Uri[] Urls { get; } = [.. Enumerable.Range(0, Count).Select(_ => new Uri($"http://{Daemon.NewAddress()}:20051"))];

    public ServerProcess this[int replica] => _replicas[replica]!;

    /// <summary>Returns the number of the replica that leads. It waits for an election, if one is under way.</summary>
    public int FindLeader()
    {
        for (var attempt = 0; attempt < 100; attempt++)
        {
            using var status = this[0].Http.GetAsync("/v1/status").Result;
            var leader = (string?)JsonNode.Parse(status.Content.ReadAsStream())!["leader"];
            if (!string.IsNullOrEmpty(leader))
            {
                return Array.IndexOf(Urls, new Uri(leader));
            }

            Thread.Sleep(200);
        }

        throw new TimeoutException("No replica became the leader.");
    }

    public void Restart(int replica)
    {
        _replicas[replica]?.Dispose();
        _replicas[replica] = null;

        string[] options =
        [
            "--plan", _planPath,
            "--grpc", Urls[replica].Authority,
            "--http", "127.0.0.1:0",
            "--store", "etcd",
            "--etcd", _etcd.Endpoints,
        ];
        _replicas[replica] = ServerProcess.Start([.. ChildProcess.AdmissionCommand, "serve", .. options], cores: "0,1");
    }

    public void Dispose()
    {
        Array.ForEach(_replicas, replica => replica?.Dispose());
        _etcd.Dispose();
    }
}
