using System.Text.Json;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes a network as NetBox exports it. NetBox keeps the speeds of circuits in kbit/s, and has none for cables.</summary>
internal static class NetBoxWriters
{
    public static List<object?[]> WriteCircuitRows(Random random, DrawnNetwork network)
    {
        var side = random.Pick("Side", "Termination");
        List<object?[]> rows = [["ID", "Circuit ID", "Provider", "Type", "Status", $"{side} A", $"{side} Z", "Commit Rate", "Description"]];
        foreach (var (id, link) in network.Links.Index())
        {
            var status = DrawStatus(random, link, "Active");
            rows.Add([id, $"C-{id}", "Acme", "MPLS", status, link.From, link.To, link.BitsPerSecond / 1000, ""]);
        }

        rows.Add([99, "IP-1", "Acme", "Internet", "Active", network.Nodes[0], "", 1_000_000, "transit"]);
        return rows;
    }

    /// <summary>The speed of each cable is in a custom field.</summary>
    public static List<object?[]> WriteCableRows(Random random, DrawnNetwork network)
    {
        List<object?[]> rows =
            [["ID", "Device A", "Termination A", "Site A", "Device B", "Termination B", "Site B", "Status", "Type", "Speed (Mbps)"]];
        foreach (var (id, link) in network.Links.Index())
        {
            var status = DrawStatus(random, link, "Connected");
            rows.Add([id, link.From, "xe-0/0/1", "HQ", link.To, "Gi0/2", "HQ", status, "CAT6", $"{link.BitsPerSecond / 1e6m:0.0000}"]);
        }

        return rows;
    }

    public static string WriteCircuitJson(Random random, DrawnNetwork network)
    {
        // Version 4.2 renamed a termination's site.
        var siteKey = random.Pick("site", "termination");
        return WritePage(random, network.Links.Select((link, id) =>
        {
            var kilobits = link.BitsPerSecond / 1000;
            var isCommitted = random.OneIn(2);
            var portSpeeds = random.Shuffled([isCommitted ? 4 * kilobits : kilobits, 10 * kilobits]);
            return new
            {
                id,
                cid = $"C-{id}",
                status = WriteChoice(DrawStatus(random, link, "Active")),
                commit_rate = isCommitted ? kilobits : (decimal?)null,
                termination_a = WriteEnd(link.From, portSpeeds[0]),
                termination_z = WriteEnd(link.To, portSpeeds[1]),
            };
        }));

        Dictionary<string, object?> WriteEnd(string name, decimal speed) =>
            new() { [siteKey] = new { id = network.NumberOf(name), name }, ["port_speed"] = speed, ["upstream_speed"] = null };
    }

    public static string WriteCableJson(Random random, DrawnNetwork network)
    {
        return WritePage(random, network.Links.Select((link, id) => new
        {
            id,
            type = "cat6",
            a_terminations = WriteEnd(link.From),
            b_terminations = WriteEnd(link.To),
            status = WriteChoice(DrawStatus(random, link, "Connected")),
            length = 30,
            length_unit = WriteChoice("m"),
        }));

        static object[] WriteEnd(string name) =>
            [new { object_type = "dcim.interface", @object = new { name = "e1", device = new { name } } }];
    }

    private static string DrawStatus(Random random, DrawnLink link, string liveStatus) =>
        link.IsLive ? liveStatus : random.Pick("Planned", "Provisioning", "Offline", "Deprovisioning", "Decommissioned", "Decommissioning");

    private static object WriteChoice(string label) => new { value = label.ToLowerInvariant(), label };

    private static string WritePage(Random random, IEnumerable<object> items)
    {
        var results = items.ToList();
        var page = new { count = results.Count, next = (string?)null, previous = (string?)null, results };
        return JsonSerializer.Serialize(random.Pick<object>(page, results));
    }
}
