using Admission.V1;
using AdmissionControl.Client;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Server.Security;
using AdmissionControl.Storage;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Tests.Replicas;

[Collection(nameof(Etcd))]
public sealed class ReplicaTests : ReplicaTestBase
{
    [Fact]
    public async Task A_standby_passes_calls_on_and_takes_over_with_exactly_the_live_leases()
    {
        var leader = await StartLeaderAsync();
        var standby = await StartAsync();
        var grants = await Task.WhenAll(Enumerable.Range(0, 100).Select(number => standby.Caller.DecideAsync(requestId: $"{number}")));
        await Task.WhenAll(grants[..50].Select(grant => standby.Caller.PostAsync("/v1/release", $$"""{"leaseId": "{{grant.LeaseId}}"}""")));
        await standby.Caller.Operator.SetPoolCapacityAsync(new() { Pool = "link", Capacity = 50 }, cancellationToken: Eventually.Cancel);
        Assert.Contains("did you mean", (await standby.Caller.PostAsync("/v1/decide", """{"requestType": "flo"}""")).Body.ToJsonString());
        Assert.Equal(leader.Caller.GrpcUrl, (await standby.Caller.StatusAsync()).Leader);

        await leader.DisposeAsync();
        await WaitUntilLeaderAsync(standby);
        Assert.Equal(50, (await standby.Caller.StatusAsync()).ActiveLeases);
        Assert.Equal(grants[99].LeaseId, (await standby.Caller.DecideAsync(requestId: "99")).LeaseId);
        Assert.Equal(Reason.Full, (await standby.Caller.DecideAsync()).Reason);
    }

    [Fact]
    public async Task A_standby_with_another_file_says_so_and_applies_it_when_it_leads()
    {
        var leader = await StartLeaderAsync();
        await using var standby = await TestServer.StartAsync(Plans.Link(7), new() { Storage = Members.Join(), Time = Clock });
        await standby.AdvanceUntilLoggedAsync("will be applied when this replica leads");
        Assert.Equal(100, (await standby.Caller.StatusAsync()).Pools[0].Capacity);

        await leader.DisposeAsync();
        await WaitUntilLeaderAsync(standby);
        Assert.Equal(7, (await standby.Caller.StatusAsync()).Pools[0].Capacity);
    }

    [Fact]
    public void A_stream_that_breaks_in_the_transport_is_tried_again()
    {
        using var link = new EtcdConnection(new EtcdOptions(Members.Urls));
        var tries = 0;
        Assert.Equal(2, link.Call((_, _) =>
        {
            tries++;
            if (tries == 1)
            {
                throw new HttpIOException(HttpRequestError.ResponseEnded);
            }

            return tries;
        }));
    }

    [Fact]
    public async Task Frequent_failovers_do_not_keep_a_lease_alive()
    {
        var leader = await StartLeaderAsync();
        await leader.Caller.DecideAsync(ttlSeconds: 10);
        for (var seconds = 4; seconds <= 12; seconds += 4)
        {
            var next = await StartAsync();
            await leader.DisposeAsync();
            leader = next;
            await WaitUntilLeaderAsync(leader);
            Clock.AdvanceSeconds(4);
            Assert.Equal(seconds < 10 ? 1 : 0, (await leader.Caller.StatusAsync()).ActiveLeases);
        }
    }

    [Fact]
    public async Task The_leader_learns_who_called_and_the_client_goes_to_it_directly()
    {
        var authority = new TestCertificateAuthority(Files, "ca");
        var credentials = Files.Write("callers.yaml", "version: 1\ncallers: {olga: {role: operator, certificate: laptop}}");
        var options = new ServerOptions { CredentialsFile = credentials, Tls = authority.Issue("one") with { ClientCa = authority.File } };
        var leader = await StartLeaderAsync(options);
        var standby = await StartAsync(options with { Tls = authority.Issue("two") with { ClientCa = authority.File } });
        var tls = authority.CreateClientOptions(authority.Issue("laptop"));
        using var olga = standby.CallerWith(null, tls);
        using var stranger = leader.CallerWith(null, authority.CreateClientOptions());

        await olga.ApplyAsync(Plans.Link(7));
        Assert.Contains(leader.Log, line => line.Contains("applied by \"olga\" at 127.0.0.1"));
        var forged = new Metadata { { ForwardedIdentity.HeaderName, new string('A', 120) } };
        var refusal = await Assert.ThrowsAsync<RpcException>(
            async () => await stranger.Operator.GetStatusAsync(new(), forged, null, Eventually.Cancel));
        Assert.Equal(StatusCode.Unauthenticated, refusal.StatusCode);

        // The one address that the client was given goes away, so only the leader can answer its second call.
        using var client = new AdmissionClient(new Uri(olga.GrpcUrl), new() { Tls = tls });
        await client.DecideAsync("flow", cancellationToken: Eventually.Cancel);
        await standby.DisposeAsync();
        Assert.True((await client.DecideAsync("flow", cancellationToken: Eventually.Cancel)).Admitted);
    }

    [Fact]
    public async Task Domains_spread_over_the_replicas_and_each_answers_for_all()
    {
        var first = await StartLeaderAsync();
        string[] domains = ["a", "b", "c", "d", "e"];
        foreach (var domain in domains)
        {
            await first.Caller.ApplyAsync(
                new ApplyPlanRequest { Plan = ByteString.CopyFrom(PlanFile.Write(Plans.Link(1))), Domain = domain });
        }

        await Task.WhenAll(StartAsync(), StartAsync());
        await Eventually.TrueAsync(async () => (await Task.WhenAll(Servers.Select(CountLedDomainsAsync))).All(led => led == 2));
        foreach (var domain in domains)
        {
            var answers = Servers.Select(
                server => server.Caller.Admission.DecideAsync(new() { RequestType = "flow", Domain = domain }).ResponseAsync);
            Assert.Single(await Task.WhenAll(answers), answer => answer.Admitted);
        }
    }

    [Fact]
    public async Task A_standby_that_missed_trimming_and_compaction_catches_up()
    {
        var leader = await StartLeaderAsync(new() { Journal = new() { SmallestCompactedBytes = 1000 } });
        using var proxy = new PartitionProxy(Members.Urls[0]);
        await leader.Caller.DecideAsync();
        var standby = await StartAsync(etcd: options => options with { Members = [proxy.Url] });
        proxy.Partition();
        for (var round = 0; round < 200; round++)
        {
            await leader.Caller.ReleaseAsync((await leader.Caller.DecideAsync()).LeaseId);
        }

        await leader.Caller.DecideAsync();
        await CompactAsync();
        proxy.Reset();
        proxy.Heal();
        await leader.DisposeAsync();
        await WaitUntilLeaderAsync(standby);
        Assert.Equal(2, (await standby.Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task A_full_etcd_refuses_calls_and_service_resumes_when_it_has_room()
    {
        Members = Etcd.Start(flags: ["--quota-backend-bytes", "2000000"]);
        var server = await StartLeaderAsync();
        await server.Caller.DecideAsync();
        await Members.FillAsync();

        Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<RpcException>(() => server.Caller.DecideAsync())).StatusCode);
        await Eventually.TrueAsync(async () => !await server.Caller.IsReadyAsync());
        Assert.Contains(server.Log, line => line.Contains("database space exceeded"));

        await MakeRoomAsync();
        await WaitUntilLeaderAsync(server);
        Assert.InRange((await server.Caller.StatusAsync()).ActiveLeases, 1, 2);
    }

    [Fact]
    public async Task A_store_moves_from_sqlite_to_an_etcd_with_tls_and_passwords_and_back()
    {
        var authority = new TestCertificateAuthority(Files, "ca");
        var address = Daemon.NewAddress();
        var own = authority.Issue("client");
        var member = authority.Issue("member", address: address);
        Members = new EtcdMembers(Programs.Find("etcd"), [new Uri($"https://{address}:23790")],
            "--cert-file", member.Certificate, "--key-file", member.Key, "--client-cert-auth", "--trusted-ca-file", authority.File);
        Members.Join(options => options with { Tls = () => authority.CreateClientOptions(own) }).Dispose();
        string[] setUp =
        [
            "user add root:root", "user add ours:sesame", "role add ours", "user grant-role ours ours",
            "role grant-permission ours readwrite --prefix /ours/", "auth enable",
        ];
        foreach (var command in setUp)
        {
            await Members.EtcdctlAsync(["--cacert", authority.File, "--cert", own.Certificate, "--key", own.Key, .. command.Split(' ')]);
        }

        var source = TestServer.SourceOf(Plans.Link(5));
        string lease;
        await using (
            var before = await TestServer.StartAsync(source, new() { Storage = new SqliteStorage(Files["a"]), Time = Clock }))
        {
            lease = (await before.Caller.DecideAsync()).LeaseId;
            await before.Caller.ApplyAsync(
                new ApplyPlanRequest { Plan = ByteString.CopyFrom(PlanFile.Write(Plans.Link(1))), Domain = "eu" });
        }

        string[] etcd =
        [
            "--store", "etcd", "--etcd", Members.Endpoints, "--etcd-prefix", "/ours", "--etcd-ca", authority.File, "--etcd-cert",
                own.Certificate,
            "--etcd-key", own.Key, "--etcd-user", "ours", "--etcd-password-file", Files.Write("password", "wrong\n"),
        ];
        (await CommandRun.OfAsync("export", Files["1.zip"], "--data", Files["a"])).Succeeded();
        (await CommandRun.OfAsync(["restore", Files["1.zip"], .. etcd])).AssertFailed(1, "authentication failed");
        Files.Write("password", "sesame\n");
        Assert.Equal("default: 1 live lease\neu: 0 live leases\n",
            (await CommandRun.OfAsync(["restore", Files["1.zip"], .. etcd])).Succeeded().Out);
        (await CommandRun.OfAsync(["export", Files["2.zip"], .. etcd])).Succeeded();
        (await CommandRun.OfAsync("restore", Files["2.zip"], "--data", Files["b"])).Succeeded();

        await using var after = await TestServer.StartAsync(source, new() { Storage = new SqliteStorage(Files["b"]), Time = Clock });
        Assert.Equal(["default", "eu"], (await after.Caller.StatusAsync()).Domains);
        Assert.True(await after.Caller.ReleaseAsync(lease));
    }

    [Fact]
    public void Unled_domains_go_to_the_replicas_with_fewest_and_only_a_real_surplus_moves()
    {
        Dictionary<long, Replica> replicas = new() { [1] = new("a", true), [2] = new("b", true), [3] = new("leaving") };
        var heads = Enumerable.Range(0, 4).ToDictionary(number => $"d{number}", _ => 1L);
        var view = new ClusterView(9, replicas, new() { ["d0"] = new(1, 5), ["d1"] = new(1, 4) }, heads);
        Assert.Equal((2, 2, null), (view.SuccessorIn("d2"), view.SuccessorIn("d3"), view.SurplusOf(1)));

        view.Leaders.Add("d2", new(1, 6));
        view.Leaders.Add("d3", new(2, 7));
        Assert.Equal(("d1", null), (view.SurplusOf(1), view.SurplusOf(2)));
    }
}
