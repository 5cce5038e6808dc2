using System.Diagnostics;
using Admission.V1;

namespace AdmissionControl.Tests.Switches;

/// <summary>
/// The example controller, with real packets on Open vSwitch. From s1 to s3 there is a short path over s2, and a long one over s4 and
/// s5. Each link has 10 Mbit/s. A host sends 100 packets per second for each Mbit/s.
/// </summary>
public sealed class FlowTests
{
    private static readonly string[] ShortPath = ["s1-s2", "s2-s3"];
    private static readonly string[] LongPath = ["s1-s4", "s4-s5", "s5-s3"];

    [Fact]
    public async Task Packets_cross_the_granted_path_at_the_granted_rate_and_a_refused_flow_carries_nothing()
    {
        using var lab = await Lab.StartPromptAsync();
        await lab.RunAsync("open 5001 h1 h3 4");
        var sending = Stopwatch.StartNew();
        await lab.RunAsync("send 5001 h1 h3 12");
        await AssertCarriedAsync(lab, 5001, ShortPath);

        // A busy machine can only lower the rate. So it must be near the grant once, and on the whole never much above it.
        await Lab.WaitUntilAsync("the flow gets about its grant", async () =>
        {
            var (sent, received) = await lab.SampleAsync(5001, packets: 1200);
            return 12.0 * received / sent > 3;
        });
        var total = await lab.CountAsync(5001);
        Assert.InRange(total.Received, 0, 450 * (sending.Elapsed.TotalSeconds + 0.2));
        await lab.RunAsync("stop 5001");

        // The short path has 6 Mbit/s left.
        await lab.RunAsync("open 5002 h1 h3 8");
        await lab.RunAsync("send 5002 h1 h3 8");
        await lab.WaitForPacketsAsync(5002);
        await AssertCarriedAsync(lab, 5002, LongPath);

        // Neither path has room for a third flow.
        Assert.Contains("REASON_FULL", await lab.RunAsync("open 5003 h1 h3 8"));
        await lab.RunAsync("stop 5002");
        await Lab.WaitUntilAsync("the network is quiet", async () => await lab.PortsInUseAsync(() => lab.LeasesAsync()) is []);
        await lab.RunAsync("send 5003 h1 h3 8");
        Assert.Empty(await lab.PortsInUseAsync(() => lab.SampleAsync(5003, packets: 400)));
        Assert.Equal(0, (await lab.CountAsync(5003)).Received);
        Assert.Empty(await lab.SwitchesWithEntriesAsync(5003));

        // A flow that ends leaves no rule and frees its room. The very packets that were dropped then arrive.
        await lab.RunAsync("close 5002");
        Assert.Empty(await lab.SwitchesWithEntriesAsync(5002));
        await Lab.WaitUntilAsync("the lease is released", async () => (await lab.LeasesAsync()).Count == 1);
        await lab.RunAsync("open 5003 h1 h3 8");
        await AssertCarriedAsync(lab, 5003, LongPath);
    }

    [Fact]
    public async Task A_flow_whose_link_is_cut_resumes_on_another_path_as_soon_as_one_has_room()
    {
        using var lab = await Lab.StartPromptAsync();
        var first = await StartFlowAsync(lab, 5001);

        await lab.RunAsync("cut s2 s3");
        await AssertMovedAsync(lab, 5001, LongPath);
        Assert.Equal(["s2:3-s3:2"], (await lab.StatusAsync()).DownLinks);
        Assert.Equal(["s1", "s1", "s3", "s4", "s5"], await lab.SwitchesWithEntriesAsync(5001));

        // Make before break is two changes: one takes the new path, and one frees the old.
        var moved = await lab.LeaseAsync(5001);
        Assert.Equal(first.LeaseId, moved.LeaseId);
        Assert.Equal(first.Revision + 2, moved.Revision);

        // The short path comes back and is filled, so at the next cut the flow has nowhere to go.
        await lab.RunAsync("mend s2 s3");
        await Lab.WaitUntilAsync("the link is up", async () => (await lab.StatusAsync()).DownLinks.Count == 0);
        await lab.RunAsync("open 5002 h1 h3 8");
        await lab.RunAsync("cut s4 s5");
        await Lab.WaitUntilAsync("the lease is broken", async () => (await lab.LeaseAsync(5001)).Broken);
        await WaitForSilenceAsync(lab, 5001);

        await lab.RunAsync("close 5002");
        await AssertMovedAsync(lab, 5001, ShortPath);
    }

    [Fact]
    public async Task Flows_stay_up_while_the_server_is_killed_and_the_next_server_renews_their_leases()
    {
        using var lab = await Lab.StartPromptAsync();
        var first = await StartFlowAsync(lab, 5001);
        await lab.RunAsync("open 5002 h2 h3 1");
        var second = await lab.LeaseAsync(5002);

        // A new flow is refused, which also shows that the controller knows that the server is away.
        await lab.RunAsync("kill server");
        Assert.Contains("UNAVAILABLE", await lab.RunAsync("open 5003 h1 h3 1"));
        Assert.Equal(["s1-s2", "s2-s3", "s3-h3"], await lab.PortsInUseAsync(() => lab.WaitForPacketsAsync(5001)));
        await lab.RunAsync("cut s4 s5");

        var restarted = DateTimeOffset.UtcNow;
        await lab.RunAsync("start server");
        await WaitForRenewalAsync(lab, 5001, after: restarted, Lab.TtlSeconds);
        await WaitForRenewalAsync(lab, 5002, after: restarted, Lab.TtlSeconds);
        Assert.Equivalent(new[] { first.LeaseId, second.LeaseId }, (await lab.LeasesAsync()).Select(lease => lease.LeaseId), strict: true);
        await AssertCarriedAsync(lab, 5001, ShortPath);
        await Lab.WaitUntilAsync("the cut is reported", async () => (await lab.StatusAsync()).DownLinks is ["s4:3-s5:2"]);
    }

    [Fact]
    public async Task A_restarted_controller_takes_its_flows_over_and_takes_down_those_whose_leases_end()
    {
        using var lab = await Lab.StartPromptAsync();
        var kept = await StartFlowAsync(lab, 5001);
        await lab.RunAsync("open 5002 h2 h3 1");
        await lab.RunAsync("open 5003 h2 h3 1");

        await lab.RunAsync("kill controller");
        await RevokeAsync(lab, 5002);
        await lab.RunAsync("start controller");
        await Lab.WaitUntilAsync("the revoked flow's rules are gone", async () => await lab.SwitchesWithEntriesAsync(5002) is []);
        Assert.Equal(kept.LeaseId, (await lab.LeaseAsync(5001)).LeaseId);
        await AssertCarriedAsync(lab, 5001, ShortPath);

        // No renewal is due for 20 minutes, so only the watch can tell of this.
        await RevokeAsync(lab, 5001);
        await Lab.WaitUntilAsync("the revoked flow's rules are gone", async () => await lab.SwitchesWithEntriesAsync(5001) is []);
        await WaitForSilenceAsync(lab, 5001);

        // A lease is renewed again and again. With no server to do that, its flow lasts only for the TTL.
        await lab.RunAsync("kill controller");
        await lab.RunAsync("start controller --ttl 9");
        await WaitForRenewalAsync(lab, 5003, after: DateTimeOffset.UtcNow.AddSeconds(2), ttlSeconds: 9);
        await lab.RunAsync("kill server");
        await Lab.WaitUntilAsync("the overdue flow's rules are gone", async () => await lab.SwitchesWithEntriesAsync(5003) is []);
    }

    /// <summary>Opens a flow of 4 Mbit/s from h1 to h3 on an idle network, and starts its packets.</summary>
    private static async Task<ActiveLease> StartFlowAsync(Lab lab, int udpPort)
    {
        await lab.RunAsync($"open {udpPort} h1 h3 4");
        await lab.RunAsync($"send {udpPort} h1 h3 4");
        await AssertCarriedAsync(lab, udpPort, ShortPath);
        return await lab.LeaseAsync(udpPort);
    }

    /// <summary>Asserts that the lease has the path, and that packets reach h3 over those links and no others.</summary>
    private static async Task AssertCarriedAsync(Lab lab, int udpPort, string[] path)
    {
        Assert.Equal(path, PathOf(await lab.LeaseAsync(udpPort)));
        var expected = path.Append("s3-h3").Order(StringComparer.Ordinal);
        Assert.Equal(expected, await lab.PortsInUseAsync(() => lab.WaitForPacketsAsync(udpPort)));
    }

    private static async Task AssertMovedAsync(Lab lab, int udpPort, string[] path)
    {
        await Lab.WaitUntilAsync("the lease holds the new path alone", async () =>
        {
            var lease = await lab.LeaseAsync(udpPort);
            return PathOf(lease).SequenceEqual(path) && lease.Uses.Count == path.Length;
        });
        await lab.WaitForPacketsAsync(udpPort);
        await AssertCarriedAsync(lab, udpPort, path);
    }

    private static Task WaitForSilenceAsync(Lab lab, int udpPort) =>
        Lab.WaitUntilAsync($"no packet reaches port {udpPort}", async () => (await lab.SampleAsync(udpPort, packets: 200)).Received == 0);

    private static Task WaitForRenewalAsync(Lab lab, int udpPort, DateTimeOffset after, int ttlSeconds) =>
        Lab.WaitUntilAsync("the lease is renewed", async () =>
        {
            var lease = await lab.LeaseAsync(udpPort);
            return lease.ExpireTime.ToDateTimeOffset() > after.AddSeconds(ttlSeconds);
        });

    private static async Task RevokeAsync(Lab lab, int udpPort)
    {
        var lease = await lab.LeaseAsync(udpPort);
        await lab.RunAsync($$"""curl -sS 127.0.0.1:8080/v1/revoke -d '{"domain": "switches", "leaseIds": ["{{lease.LeaseId}}"]}'""");
    }

    private static string[] PathOf(ActiveLease lease) => [.. lease.Hops.Select(hop => $"{hop.From}-{hop.To}")];
}
