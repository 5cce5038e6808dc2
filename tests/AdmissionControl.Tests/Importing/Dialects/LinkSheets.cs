namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes a network as an operator's list of links, with the columns and rows that must not be taken for links.</summary>
internal static class LinkSheets
{
    private static readonly (string Source, string Target)[] EndHeadings =
    [
        ("source", "target"), ("From", "To"), ("A End", "Z End"), ("A-End", "B-End"), ("Site A", "Site B"), ("src", "dst"),
        ("Device A", "Device Z"), ("src_device", "dst_device"), ("node1", "node2"), ("Origin", "Destination"), ("Von", "Nach"),
        ("Local Router", "Remote Router"), ("Device", "Remote Device"), ("A Location", "Z Location"), ("fromNode", "toNode"),
    ];

    private static readonly string[] CapacityHeadings =
    [
        "capacity", "Capacity", "Bandwidth", "BW", "Speed", "Link Speed", "Max Bandwidth", "Commit Rate", "CIR", "port_speed",
        "Line rate", "Installed capacity", "Kapazit\u00e4t", "linkCapacity",
    ];

    private static readonly string[] DecoyHeadings =
    [
        "Used bandwidth", "Used capacity (Mbps)", "Peak traffic (Gbit/s)", "Available bandwidth", "Utilisation %", "Monthly cost",
        "Free capacity", "VLANs", "Circuit ID", "Error rate", "Avg Mbps", "Planned capacity (Gbps)", "bandwidth_used",
    ];

    public static List<object?[]> Write(Random random, DrawnNetwork network, SpeedColumn speeds, Tally tally)
    {
        var (source, target) = random.Pick(EndHeadings);
        var decoys = random.Shuffled(DecoyHeadings)[..random.Next(3)];
        var hasStatus = network.Links.Exists(link => !link.IsLive) || random.OneIn(3);
        var lastHeading = hasStatus ? random.Pick("Status", "status", "Circuit Status", "State", "Lifecycle") : "Provider";
        var layout = new SheetLayout(random, speeds, [random.Pick(CapacityHeadings), source, target, lastHeading, .. decoys]);
        foreach (var link in network.Links)
        {
            // The marks in other columns must settle nothing.
            var decoyCells = decoys.Select(_ => random.Pick("12", "10,20", "3.5", "1.000.000", "700", ""));
            var last = hasStatus ? link.DrawStatus(random) : "Acme";
            layout.Add(link.BitsPerSecond, link.IsLive, [link.From, link.To, last, .. decoyCells]);
            if (random.OneIn(12))
            {
                layout.Rows.Add([random.Pick("# northern ring", "# checked, by Ann; twice", "Southern region", "")]);
                tally.Count("a comment or a remark");
            }
        }

        if (random.OneIn(3))
        {
            var total = network.Links.Sum(link => link.BitsPerSecond);
            var label = random.Pick("Total", "TOTAL", "Grand total", "Sum", "Total:");
            layout.Add(total, isRead: false, label, random.Pick("", "", "-", "all"));
            tally.Count("a total");
        }

        tally.Count("a decoy column", decoys.Length > 0);
        return layout.Rows;
    }
}
