using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Admission.V1;

namespace AdmissionControl.Tests.Switches;

/// <summary>What the hosts, the switches and the server of a lab show. Nothing here takes the controller's word.</summary>
internal static partial class LabObservations
{
    private const int DataPacketBytes = 1250;
    private const int LldpPacketBytes = 60;

    public static async Task<(long Sent, long Received)> CountAsync(this Lab lab, int udpPort)
    {
        var counts = JsonNode.Parse(await lab.RunAsync($"count {udpPort}"))!;
        return ((long)counts["sent"]!, (long)counts["received"]!);
    }

    /// <summary>Waits until the target host has received 200 more packets, which is more than can have been on their way.</summary>
    public static async Task WaitForPacketsAsync(this Lab lab, int udpPort)
    {
        var before = await lab.CountAsync(udpPort);
        await Lab.WaitUntilAsync($"packets reach port {udpPort}", async () =>
        {
            var now = await lab.CountAsync(udpPort);
            return now.Received >= before.Received + 200;
        });
    }

    /// <summary>Waits until the source host has sent that many more packets.</summary>
    /// <returns>How many were sent and received meanwhile.</returns>
    public static async Task<(long Sent, long Received)> SampleAsync(this Lab lab, int udpPort, int packets)
    {
        var before = await lab.CountAsync(udpPort);
        var now = before;
        await Lab.WaitUntilAsync($"packets are sent to port {udpPort}", async () =>
        {
            now = await lab.CountAsync(udpPort);
            return now.Sent >= before.Sent + packets;
        });
        return (now.Sent - before.Sent, now.Received - before.Received);
    }

    /// <summary>The switches' ports that send any packet but LLDP during an action, in order of name. s1-s2 leads from s1 to s2.</summary>
    public static async Task<string[]> PortsInUseAsync(this Lab lab, Func<Task> action)
    {
        var before = await DataPacketsByPortAsync(lab);
        await action();
        var after = await DataPacketsByPortAsync(lab);
        return [.. after.Keys.Where(port => after[port] > before[port]).Order(StringComparer.Ordinal)];
    }

    /// <summary>The switches that have a rule or a meter for a flow, once for each rule and meter.</summary>
    public static async Task<string[]> SwitchesWithEntriesAsync(this Lab lab, int udpPort)
    {
        var dump = "{ ovs-ofctl -O OpenFlow13 dump-flows $s && ovs-ofctl -O OpenFlow13 dump-meters $s || echo failed; }";
        var output = await lab.RunAsync($"for s in s1 s2 s3 s4 s5; do {dump} | sed \"s/^/$s /\"; done");
        Assert.DoesNotContain("failed", output);

        var entries = output.Split('\n').Where(line => Regex.IsMatch(line, $@"\b(tp_dst|meter)={udpPort}\b"));
        return [.. entries.Select(line => line.Split(' ')[0])];
    }

    public static async Task<IList<ActiveLease>> LeasesAsync(this Lab lab) =>
        ListLeasesResponse.Parser.ParseJson(await lab.RunAsync("curl -sS '127.0.0.1:8080/v1/leases?domain=switches'")).Leases;

    public static async Task<ActiveLease> LeaseAsync(this Lab lab, int udpPort) =>
        Assert.Single(await lab.LeasesAsync(), lease => lease.Label == $"udp:{udpPort}");

    public static async Task<GetStatusResponse> StatusAsync(this Lab lab) =>
        GetStatusResponse.Parser.ParseJson(await lab.RunAsync("curl -sS '127.0.0.1:8080/v1/status?domain=switches'"));

    private static async Task<Dictionary<string, long>> DataPacketsByPortAsync(Lab lab)
    {
        Dictionary<string, long> packetsByPort = [];
        foreach (var device in JsonNode.Parse(await lab.RunAsync("ip -json -stats link"))!.AsArray())
        {
            var name = (string)device!["ifname"]!;
            if (SwitchPort().IsMatch(name))
            {
                // There are packets of only two sizes, so the two counters tell how many there were of each.
                var sent = device["stats64"]!["tx"]!;
                var bytesBeyondLldp = (long)sent["bytes"]! - ((long)sent["packets"]! * LldpPacketBytes);
                packetsByPort[name] = (long)Math.Round((double)bytesBeyondLldp / (DataPacketBytes - LldpPacketBytes));
            }
        }

        Assert.Equal(15, packetsByPort.Count);
        return packetsByPort;
    }

    [GeneratedRegex(@"^s\d-[sh]\d$")]
    private static partial Regex SwitchPort();
}
