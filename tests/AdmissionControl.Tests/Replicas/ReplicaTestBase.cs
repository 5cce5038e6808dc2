using System.Net;
using System.Text.Json.Nodes;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Replicas;

/// <summary>Replicas in this process, on a real etcd. Each serves one link of 100 units.</summary>
public abstract class ReplicaTestBase : IAsyncLifetime
{
    private EtcdMembers? _members;

    private protected TempDirectory Files { get; } = new();

    /// <summary>The clock of every replica that is not given its own.</summary>
    private protected TestClock Clock { get; } = new();

    private protected List<TestServer> Servers { get; } = [];

    /// <summary>One member with the default settings, unless the test sets another first.</summary>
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

    private protected static Task<int> CountLedAsync(TestServer server) =>
        Task.Run(() => server.Server.Services.GetRequiredService<Domains>().All.Count(domain => domain.Ledger.IsOpen));

    private protected static Task LeadsAsync(TestServer server) => Eventually.TrueAsync(async () => await CountLedAsync(server) > 0);

    private protected static async Task<long> LiveLeasesAsync(TestServer server) =>
        (await Eventually.AnswerAsync(server.Caller.StatusAsync)).ActiveLeases;

    private protected async Task CompactAsync()
    {
        var revision = JsonNode.Parse(await Members.ControlAsync("get", "any", "-w", "json"))!["header"]!["revision"];
        await Members.ControlAsync("compact", "--physical", $"{revision}");
    }

    /// <summary>Undoes <see cref="Etcd.FillAsync"/>, by the steps that the manual gives.</summary>
    private protected async Task MakeRoomAsync()
    {
        await Members.ControlAsync("del", "filler");
        await CompactAsync();
        await Members.ControlAsync("defrag");
        await Members.ControlAsync("alarm", "disarm");
    }

    private protected async Task<TestServer> LeadAsync(ServerOptions? options = null, Func<EtcdOptions, EtcdOptions>? etcd = null)
    {
        var server = await StartAsync(options, etcd);
        await LeadsAsync(server);
        return server;
    }

    /// <summary>Starts a leader that advertises the returned cable, so that replicas and clients reach it only through that.</summary>
    private protected async Task<Cable> LeadBehindCableAsync()
    {
        var address = IPEndPoint.Parse($"{Daemon.NewAddress()}:20051");
        var cable = new Cable(new Uri($"http://{address}"));
        var options = new ServerOptions { Storage = Members.Join(), Advertise = cable.Url };
        var leader = await TestServer.StartAsync(TestServer.SourceOf(Plans.Link(100)), options, address);
        Servers.Add(leader);
        await LeadsAsync(leader);
        return cable;
    }

    private protected async Task<TestServer> StartAsync(ServerOptions? options = null, Func<EtcdOptions, EtcdOptions>? etcd = null)
    {
        options ??= new ServerOptions();
        options = options with { Storage = Members.Join(etcd), Time = options.Time as TestClock ?? Clock };
        var server = await TestServer.StartAsync(Plans.Link(100), options);
        lock (Servers)
        {
            Servers.Add(server);
        }

        return server;
    }
}
