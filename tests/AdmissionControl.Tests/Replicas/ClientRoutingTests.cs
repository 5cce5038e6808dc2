using System.Net;
using AdmissionControl.Client;
using AdmissionControl.Server;

namespace AdmissionControl.Tests.Replicas;

[Collection(nameof(Etcd))]
public sealed class ClientRoutingTests : ReplicaTestBase
{
    [Fact]
    public async Task A_leader_that_only_its_peers_can_reach_holds_no_call_up()
    {
        var address = IPEndPoint.Parse($"{Daemon.NewAddress()}:20051");
        using var cable = new Cable(new Uri($"http://{address}"));
        var options = new ServerOptions { Storage = Members.Join(), Advertise = cable.Url };
        await using var leader = await TestServer.StartAsync(TestServer.SourceOf(Plans.Link(100)), options, address);
        await LeadsAsync(leader);
        var standby = await StartAsync();
        await Eventually.AnswerAsync(() => standby.Caller.DecideAsync());

        // The standby has its connection by now. With no retries, a call that the client sent down the cable would fail.
        cable.IgnoresNewConnections = true;
        using var client = new AdmissionClient(new Uri(standby.Caller.GrpcUrl), new() { RetryFor = TimeSpan.Zero });
        for (var call = 0; call < 5; call++)
        {
            Assert.True((await client.DecideAsync("flow", cancellationToken: Eventually.Cancel)).Admitted);
        }

        await Eventually.TrueAsync(() => cable.IgnoredConnections > 0);
        Assert.True((await client.DecideAsync("flow", cancellationToken: Eventually.Cancel)).Admitted);
    }
}
