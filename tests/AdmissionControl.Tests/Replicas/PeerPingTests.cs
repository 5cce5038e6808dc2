using System.Net;
using AdmissionControl.Server;
using Grpc.Core;

namespace AdmissionControl.Tests.Replicas;

[Collection(nameof(Etcd))]
public sealed class PeerPingTests : ReplicaTestBase
{
    [Fact]
    public async Task A_call_passed_to_a_leader_that_etcd_hears_but_we_do_not_is_given_up()
    {
        var address = IPEndPoint.Parse($"{Daemon.NewAddress()}:20051");
        using var cable = new Cable(new Uri($"http://{address}"));
        var options = new ServerOptions { Storage = Members.Join(), Advertise = cable.Url };
        await using var leader = await TestServer.StartAsync(TestServer.SourceOf(Plans.Link(100)), options, address);
        await LeadsAsync(leader);
        options = new ServerOptions();
        options = options with { PingPeriod = TimeSpan.FromSeconds(2) };
        var standby = await StartAsync(options);
        await Eventually.AnswerAsync(() => standby.Caller.DecideAsync());

        cable.Cut();
        var error = await Assert.ThrowsAsync<RpcException>(() => standby.Caller.DecideAsync());
        Assert.Equal(StatusCode.Unavailable, error.StatusCode);
        Assert.Contains("did not answer", error.Status.Detail);
        cable.Reset();
    }
}
