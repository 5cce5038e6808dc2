using AdmissionControl.Client;

namespace AdmissionControl.Tests.Replicas;

[Collection(nameof(Etcd))]
public sealed class ClientRoutingTests : ReplicaTestBase
{
    [Fact]
    public async Task A_leader_that_only_its_peers_can_reach_holds_no_call_up()
    {
        using var proxy = await StartLeaderBehindProxyAsync();
        var standby = await StartAsync();
        await Eventually.AnswerAsync(() => standby.Caller.DecideAsync());

        // The standby has its connection by now. With no retries, a call that the client sent down the proxy would fail.
        proxy.IgnoresNewConnections = true;
        using var client = new AdmissionClient(new Uri(standby.Caller.GrpcUrl), new() { RetryFor = TimeSpan.Zero });
        for (var call = 0; call < 5; call++)
        {
            Assert.True((await client.DecideAsync("flow", cancellationToken: Eventually.Cancel)).Admitted);
        }

        await Eventually.TrueAsync(() => proxy.IgnoredConnections > 0);
        Assert.True((await client.DecideAsync("flow", cancellationToken: Eventually.Cancel)).Admitted);
    }
}
