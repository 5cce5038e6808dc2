using System.Buffers.Binary;
using System.Text.Json;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Cluster;
using AdmissionControl.Storage;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Replicas;

/// <summary>Requests by their ends among replicas, including replicas of other releases.</summary>
[Collection(nameof(Etcd))]
public sealed class RoutedReplicaTests : ReplicaTestBase
{
    [Fact]
    public async Task A_standby_takes_over_with_the_hops_of_every_live_lease()
    {
        var leader = await StartLeaderAsync();
        var standby = await StartAsync();
        await standby.Caller.ApplyAsync(Triangle());
        var requests = Enumerable.Range(0, 50).Select(number => Request(2, $"{number}")).ToList();
        requests.ForEach(request => request.Label = $"flow {request.RequestId}");
        var grants = await Task.WhenAll(requests.Select(request => standby.Caller.Admission.DecideAsync(request).ResponseAsync));
        await Task.WhenAll(grants[..25].Select(grant => standby.Caller.ReleaseAsync(grant.LeaseId)));
        await standby.Caller.ApplyAsync(Triangle("renamed "));
        var leases = await ListAsync(standby);
        var status = await standby.Caller.StatusAsync();

        await leader.DisposeAsync();
        await WaitUntilLeaderAsync(standby);

        Assert.Equal(25, leases.Leases.Count);
        Assert.Equal(leases, await ListAsync(standby));
        Assert.Equal(UseOf(status), UseOf(await standby.Caller.StatusAsync()));
        var repeats = await Task.WhenAll(requests.Select(request => standby.Caller.Admission.DecideAsync(request).ResponseAsync));
        Assert.Equal(grants[25..], repeats[25..]);
        Assert.All(repeats[..25], repeat => Assert.Equal(Reason.Ended, repeat.Reason));
    }

    /// <summary>A release meets the entries of the next as this one meets an entry of version 3.</summary>
    [Fact]
    public async Task A_standby_that_meets_a_newer_entry_says_so_and_never_leads()
    {
        var leader = await StartLeaderAsync();
        await leader.Caller.DecideAsync();
        await leader.DisposeAsync();
        using var newer = Members.Join();
        using var store = new EtcdStore(newer, "default");
        Assert.True(store.TryLead());
        var last = store.Read().Last();
        var standby = await StartAsync();

        store.Append(CreateEmptyEntry(last.Number + 1, last.KeepFrom, version: EntryFormat.Version + 1));
        store.Resign();

        await Eventually.TrueAsync(() => standby.Log.Any(line => line.Contains("has format version 3")));
        var error = await Assert.ThrowsAsync<RpcException>(() => standby.Caller.DecideAsync());
        Assert.Equal(StatusCode.Unavailable, error.StatusCode);
        Assert.Equal(last.Number + 1, store.Read().Last().Number);
    }

    [Fact]
    public async Task Fields_that_an_older_leader_would_ignore_are_not_forwarded_to_it()
    {
        // The older leader's place is taken by a server that is not in the cluster, and that would admit any of these.
        await using var older = await TestServer.StartAsync(Triangle());
        using var olderInEtcd = JoinAsOlderRelease(older.Caller.GrpcUrl);
        using var store = new EtcdStore(olderInEtcd, "default");
        Assert.True(store.TryLead());
        await Eventually.TrueAsync(() => olderInEtcd.View.LeaderOf("default") is not null);
        var standby = await StartAsync();
        var labelled = new DecideRequest { RequestType = "flow", Label = "lost" };
        var requests = new Dictionary<string, DecideRequest>
        {
            ["source"] = Request(1),
            ["label"] = labelled,
            ["avoid_links"] = new() { RequestType = "flow", AvoidLinks = { "a-b" } },
        };

        foreach (var (field, request) in requests)
        {
            using var call = standby.Caller.Admission.DecideAsync(request, cancellationToken: Eventually.Cancel);
            var error = await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync);
            Assert.Equal(StatusCode.FailedPrecondition, error.StatusCode);
            Assert.StartsWith($"{field}: is not known to the domain's leader", error.Status.Detail);
        }

        using var exchange = standby.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        Operation[] operations = [new() { Renew = new RenewRequest() }, new() { Decide = labelled }];
        await exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { operations } }, Eventually.Cancel);
        var streamError = await Assert.ThrowsAsync<RpcException>(() => exchange.ResponseStream.MoveNext(Eventually.Cancel));
        Assert.Equal(StatusCode.FailedPrecondition, streamError.StatusCode);

        Assert.Equal(0, (await older.Caller.StatusAsync()).ActiveLeases);
        Assert.True((await standby.Caller.DecideAsync(requestId: "old", ttlSeconds: 5)).Admitted);
    }

    [Fact]
    public async Task A_plan_that_an_older_replica_cannot_read_gets_a_warning()
    {
        var leader = await StartLeaderAsync();
        Assert.Empty(await ValidateAsync(Triangle()));

        using var older = JoinAsOlderRelease("http://older.invalid:50051");
        await Eventually.TrueAsync(async () => (await ValidateAsync(Triangle())).Count > 0);

        Assert.StartsWith("the replica http://older.invalid:50051 runs an older release", Assert.Single(await ValidateAsync(Triangle())));
        Assert.Empty(await ValidateAsync(Plans.Link(1)));

        async Task<List<string>> ValidateAsync(Plan plan)
        {
            var request = new ApplyPlanRequest { Plan = ByteString.CopyFrom(PlanFile.Write(plan)), ValidateOnly = true };
            var response = await leader.Caller.Operator.ApplyPlanAsync(request);
            return [.. response.Warnings.Where(warning => warning.Contains("replica"))];
        }
    }

    [Fact]
    public void No_domain_is_handed_over_to_even_the_load_while_an_older_replica_is_up()
    {
        using var cluster = Members.Join();
        var membership = new Membership(cluster, "self", () => null, NullLogger.Instance);
        var current = new Replica("current", IsAvailable: true) { JournalVersion = EntryFormat.Version };
        var older = JsonSerializer.Deserialize<Replica>("""{"Url":"older","IsAvailable":true,"Certificate":null}""")!;

        Assert.Equal("first", membership.FindSurplusDomain(CreateView(current)));
        Assert.Null(membership.FindSurplusDomain(CreateView(older)));

        ClusterView CreateView(Replica idle) => new(
            Revision: 1,
            Replicas: new() { [cluster.Id] = current, [1] = idle },
            Leaders: new() { ["first"] = new(cluster.Id, Fence: 1), ["second"] = new(cluster.Id, Fence: 2) },
            Heads: new() { ["first"] = 1, ["second"] = 1 });
    }

    private static async Task<ListLeasesResponse> ListAsync(TestServer server) => await server.Caller.Operator.ListLeasesAsync(new());

    private static Dictionary<string, long> UseOf(GetStatusResponse status) =>
        status.Pools.ToDictionary(pool => pool.Name, pool => pool.Used);

    private static Entry CreateEmptyEntry(long number, long keepFrom, byte version)
    {
        var bytes = new byte[1 + EntryFormat.ChecksumBytes];
        bytes[0] = version;
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(1), EntryFormat.ComputeChecksum(number, keepFrom, [version]));
        return new Entry(number, keepFrom, bytes);
    }

    /// <summary>Registers a replica that reads only the first version of the journal, and that is not available to lead.</summary>
    private EtcdCluster JoinAsOlderRelease(string url)
    {
        var cluster = Members.Join();
        cluster.Self = new Replica(url);
        return cluster;
    }
}
