using AdmissionControl.Server;
using Grpc.Core;

namespace AdmissionControl.Tests.Replicas;

[Collection(nameof(Etcd))]
public sealed class PeerPingTests : ReplicaTestBase
{
    [Fact]
    public async Task A_call_passed_to_a_leader_that_etcd_hears_but_we_do_not_is_given_up()
    {
        using var proxy = await StartLeaderBehindProxyAsync();
        var standby = await StartAsync(new ServerOptions { PingPeriod = TimeSpan.FromSeconds(2) });
        await Eventually.AnswerAsync(() => standby.Caller.DecideAsync());

        proxy.Partition();
        var error = await Assert.ThrowsAsync<RpcException>(() => standby.Caller.DecideAsync());
        Assert.Equal(StatusCode.Unavailable, error.StatusCode);
        Assert.Contains("did not answer", error.Status.Detail);
        proxy.Reset();
    }
}
