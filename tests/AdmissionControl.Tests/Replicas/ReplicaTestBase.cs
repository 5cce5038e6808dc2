using System.Net;
using System.Text.Json.Nodes;
using AdmissionControl.Server;
using AdmissionControl.Server.Domains;
using AdmissionControl.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Replicas;

/// <summary>The base of tests that run replicas in this process, on a real etcd. Each replica serves one link of 100 units.</summary>
public abstract class ReplicaTestBase : IAsyncLifetime
{
    private EtcdMembers? _members;

    private protected TempDirectory Files { get; } = new();

    /// <summary>The clock of every replica that is not given its own.</summary>
    private protected TestClock Clock { get; } = new();

    private protected List<TestServer> Servers { get; } = [];

    /// <summary>The etcd cluster. Unless the test sets it first, one member with the default settings starts on first use.</summary>
    private protected EtcdMembers Members
    {
        get => _members ??= Etcd.Start();
        set => _members = value;
    }

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        foreach (var server in Servers)
        {
            await server.DisposeAsync();
        }

        _members?.Dispose();
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Counts the domains that the replica leads.</summary>
    private protected static Task<int> CountLedDomainsAsync(TestServer server) => Task.Run(() =>
    {
        var domains = server.Server.Services.GetRequiredService<DomainRegistry>();
        return domains.All.Count(domain => domain.DurableLedger.IsOpen);
    });

    /// <summary>Waits until the replica leads at least one domain.</summary>
    private protected static Task WaitUntilLeaderAsync(TestServer server) =>
        Eventually.TrueAsync(async () => await CountLedDomainsAsync(server) > 0);

    private protected static async Task<long> LiveLeasesAsync(TestServer server)
    {
        var status = await Eventually.AnswerAsync(server.Caller.StatusAsync);
        return status.ActiveLeases;
    }

    /// <summary>Makes etcd discard its history up to the current revision.</summary>
    private protected async Task CompactAsync()
    {
        var response = await Members.EtcdctlAsync("get", "any", "-w", "json");
        var revision = JsonNode.Parse(response)!["header"]!["revision"];
        await Members.EtcdctlAsync("compact", "--physical", $"{revision}");
    }

    /// <summary>Undoes <see cref="Etcd.FillAsync"/>, by the steps that the manual gives.</summary>
    private protected async Task MakeRoomAsync()
    {
        await Members.EtcdctlAsync("del", "filler");
        await CompactAsync();
        await Members.EtcdctlAsync("defrag");
        await Members.EtcdctlAsync("alarm", "disarm");
    }

    private protected async Task<TestServer> StartLeaderAsync(ServerOptions? options = null, Func<EtcdOptions, EtcdOptions>? etcd = null)
    {
        var server = await StartAsync(options, etcd);
        await WaitUntilLeaderAsync(server);
        return server;
    }

    /// <summary>Starts a leader that advertises the returned proxy, so that replicas and clients reach it only through the proxy.</summary>
    private protected async Task<PartitionProxy> StartLeaderBehindProxyAsync()
    {
        var address = IPEndPoint.Parse($"{Daemon.NewAddress()}:20051");
        var proxy = new PartitionProxy(new Uri($"http://{address}"));
        var options = new ServerOptions { Storage = Members.Join(), Advertise = proxy.Url };
        var leader = await TestServer.StartAsync(TestServer.SourceOf(Plans.Link(100)), options, address);
        Servers.Add(leader);

        await WaitUntilLeaderAsync(leader);
        return proxy;
    }

    private protected async Task<TestServer> StartAsync(ServerOptions? options = null, Func<EtcdOptions, EtcdOptions>? etcd = null)
    {
        options ??= new ServerOptions();
        options = options with { Storage = Members.Join(etcd), Time = options.Time as TestClock ?? Clock };
        var server = await TestServer.StartAsync(Plans.Link(100), options);

        // A test may start several replicas at once.
        lock (Servers)
        {
            Servers.Add(server);
        }

        return server;
    }
}
