using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Grpc.Core;
using static Admission.V1.LeaseEventKind;
using static AdmissionControl.Tests.LinkCalls;

namespace AdmissionControl.Tests.Replicas;

/// <summary>Link states and watches through followers, and across failovers.</summary>
[Collection(nameof(Etcd))]
public sealed class LinkReplicaTests : ReplicaTestBase
{
    private const string Callers = """
        version: 1
        callers:
          east: {role: controller, token: secret-of-the-east}
          olga: {role: operator, token: secret-of-the-operator}
        """;

    private static readonly ServerOptions Patient = new() { Watches = new() { ReconnectTimeout = Eventually.Timeout } };

    [Fact]
    public async Task Watches_through_followers_carry_on_across_a_failover_which_keeps_link_states_and_holders()
    {
        var options = Patient with { CredentialsFile = Files.Write("callers.yaml", Callers) };
        var leader = await StartLeaderAsync(options);
        var followers = await Task.WhenAll(StartAsync(options), StartAsync(options));
        using var olga = followers[0].CallerWith("secret-of-the-operator");
        using var east = followers[0].CallerWith("secret-of-the-east");
        using var eastElsewhere = followers[1].CallerWith("secret-of-the-east");
        await olga.ApplyAsync(Ring());
        await olga.GrantAsync();
        var leaseId = (await east.GrantAsync()).LeaseId;

        // After the failover, one of these is fed by its own replica and the other by a new leader.
        using var overGrpc = await Watcher.OpenSyncedAsync(east);
        using var overHttp = await Watcher.OpenSyncedAsync(eastElsewhere, overHttp: true);
        Watcher[] watchers = [overGrpc, overHttp];
        var down = await east.SetLinkAsync("direct", up: false);
        Assert.Equal(["olga", "east"], down.Leases.Select(lease => lease.Holder));
        await Task.WhenAll(watchers.Select(watcher => watcher.ExpectAsync(Broken, leaseId)));

        await leader.DisposeAsync();

        foreach (var watcher in watchers)
        {
            var told = Assert.Single(await watcher.ReadUntilSyncedAsync());
            Assert.Equal((Broken, leaseId, "east"), (told.Kind, told.LeaseId, told.Holder));
        }

        Assert.Equal(down.Leases[1], await Eventually.AnswerAsync(() => east.GetLeaseAsync(leaseId)));
        Assert.Equal(["direct"], (await east.StatusAsync()).DownLinks);
        await olga.RevokeAsync(leaseId);
        await Task.WhenAll(watchers.Select(watcher => watcher.ExpectAsync(Revoked, leaseId)));
    }

    [Fact]
    public async Task A_leader_that_is_cut_off_from_etcd_keeps_no_watch()
    {
        using var observer = Members.Join();
        using var proxy = new PartitionProxy(Members.Urls[0]);
        var impatient = new ServerOptions { Watches = new() { ReconnectTimeout = TimeSpan.FromMilliseconds(100) } };
        var leader = await StartLeaderAsync(impatient, etcd => etcd with { Members = [proxy.Url], SessionSeconds = 2 });
        var follower = await StartAsync(Patient);
        var lease = await follower.Caller.DecideAsync();
        using var atLeader = await Watcher.OpenSyncedAsync(leader.Caller);
        using var atFollower = await Watcher.OpenSyncedAsync(follower.Caller);

        proxy.Partition();

        Assert.Equal(StatusCode.Unavailable, (await atLeader.ReadToEndAsync()).Status.StatusCode);
        Assert.Empty(await atFollower.ReadUntilSyncedAsync());
        await follower.Caller.RevokeAsync(lease.LeaseId);
        await atFollower.ExpectAsync(Revoked, lease.LeaseId);
    }

    [Fact]
    public async Task Nothing_that_an_older_leader_lacks_is_forwarded_to_it()
    {
        // The older leader's place is taken by a server that is not in the cluster, and that would answer any of these.
        await using var older = await TestServer.StartAsync(Ring());
        using var olderInEtcd = Members.Join();
        olderInEtcd.Self = new Replica(older.Caller.GrpcUrl);
        using var store = new EtcdStore(olderInEtcd, "default");
        Assert.True(store.TryLead());
        await Eventually.TrueAsync(() => olderInEtcd.View.LeaderOf("default") is not null);
        var caller = (await StartAsync()).Caller;
        var modify = new ModifyRequest { LeaseId = "any" };
        var calls = new Dictionary<string, Func<Task>>
        {
            ["the call Modify"] = () => caller.Admission.ModifyAsync(modify).ResponseAsync,
            ["the call SetLinkState"] = () => caller.SetLinkAsync("direct", up: false),
            ["the call GetLease"] = () => caller.GetLeaseAsync("any"),
            ["the call WatchLeases"] = () => caller.Admission.WatchLeases(new()).ResponseStream.MoveNext(),
            ["link:"] = () => caller.Operator.ListLeasesAsync(new() { Link = "direct" }).ResponseAsync,
            ["broken:"] = () => caller.Operator.ListLeasesAsync(new() { Broken = true }).ResponseAsync,
            ["backup:"] = () => caller.Operator.ExplainAsync(new() { RequestType = "flow", Backup = true }).ResponseAsync,
            ["modify:"] = async () =>
            {
                using var exchange = caller.Admission.Exchange();
                await exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { new Operation { Modify = modify } } });
                await exchange.ResponseStream.MoveNext();
            },
        };

        foreach (var (start, call) in calls)
        {
            var error = await Assert.ThrowsAsync<RpcException>(call);
            Assert.StartsWith($"{start} is not known to the domain's leader", error.Status.Detail);
            Assert.Equal(StatusCode.FailedPrecondition, error.StatusCode);
        }

        var known = new ListLeasesRequest { Pool = "a>c", RequestType = "flow", PageSize = 1, Domain = "default" };
        Assert.Empty((await caller.Operator.ListLeasesAsync(known, cancellationToken: Eventually.Cancel)).Leases);
    }
}
