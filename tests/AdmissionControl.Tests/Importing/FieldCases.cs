namespace AdmissionControl.Tests.Importing;

/// <summary>
/// The files in Fixtures/cases. Each stands for a kind of fault that operators' files have, and each has one right result.
/// </summary>
internal static class FieldCases
{
    private const string Triangle = "A-B 10000, A-C 10000, B-C 10000";

    public static IReadOnlyDictionary<string, Outcome> ByCommand { get; } = new Dictionary<string, Outcome>
    {
        // Numbers.
        ["import vlan.csv"] = new("decimal point") { Links = "A-B 2488, B-C 9953" },
        ["import thousand-semi.csv"] = Refused(":2: capacity (Mbps): \"1,000\" may have a decimal mark", "--decimal-mark point for 1000"),
        ["plan m-dot.yaml --method first-fit"] = new(":3: warning: pools.a.capacity: \"10.000\" is read as 10,"),
        ["import fraction.csv"] = new("warning: ", "A-C from 1.5 to 1, B-C from 2.5 to 2") { Links = "A-B 10, A-C 1, B-C 2" },
        ["check m-comma.yaml"] = Refused(":3: pools.a.capacity: ", "\"10,000\"; drop the comma"),

        // Units.
        ["import head-MB.csv"] = Refused("\"MB/s\" is bytes, not bits", "--capacity-unit MB/s"),
        ["import net.csv --demands dem-gb.csv"] = Refused("dem-gb.csv:1: volume (GB): \"GB\" is a volume of data, not a rate"),
        ["import gb.csv --classes cls-gb.yaml"] = new("warning: the class \"big\" has a unit and the links have none"),
        ["import unit-col2.csv"] = new("in the units of \"capacity unit\"") { Links = "A-B 10000, B-C 500" },
        ["import title-unit.csv"] = new("in Gbit/s by line 1") { Links = "A-B 10000, A-C 622, B-C 2500" },
        ["import raw-x.gml"] = new("\"10GEx6\" disagrees", "\"100/622 Mbps\" disagrees") { Links = "A-B 60000, B-C 100" },
        ["import text.csv"] = new(":2: warning: capacity: \"< 10 Gbps\" is only an upper bound")
        {
            Links = "Hub-a 10000, Hub-b 40000, Hub-c 120000, Hub-d 155, Hub-e 311",
        },
        ["import label-port.json"] = Refused("no capacity is known for 3 of 3 links"),
        ["import slow.csv"] = new("unit: kbit/s") { Links = "A-B 512, B-C 256" },
        ["import t1.csv"] = new("unit: kbit/s") { Links = "A-B 1544, B-C 1544" },
        ["import net.csv --classes cls.yaml"] = new("unit: kbit/s", "voice (64), video (2500)", "Time: 180", "Time: 5400")
        {
            Links = "A-B 10000000, A-C 10000000, B-C 10000000",
        },
        ["import words.csv"] = new()
        {
            Links = "Hub-n0 1000, Hub-n1 1000, Hub-n10 10000, Hub-n11 100000, Hub-n12 10000, Hub-n13 10000, Hub-n2 1000, Hub-n3 100, "
                + "Hub-n4 10000, Hub-n5 10000, Hub-n6 100000, Hub-n7 40000, Hub-n8 19906, Hub-n9 8000",
        },
        ["check m-units.yaml"] = Refused(":3: pools.a.capacity: ", ":4: pools.b.capacity: ", "add \"unit: Mbit/s\""),

        // Columns.
        ["import used-col.csv"] = new("capacity from \"Port speed\"") { Links = "A-B 10000, B-C 10000" },
        ["import netbox.csv"] = new("\"Side A\" and \"Side Z\"", "\"Commit Rate\", in kbit/s")
        {
            Links = "Bergen-Oslo 1000, Bodo-Oslo 100",
        },
        ["import src-dev.csv"] = new() { Links = "r1-r2 10000" },
        ["import head-max.csv"] = new("capacity from \"Max Bandwidth (Mbps)\"") { Links = "A-B 10000, B-C 10000" },
        ["import net.csv --demands dem-peak3.csv"] = new("demand from \"Peak traffic (Mbps)\"") { Demands = "A>B 100, B>C 200, C>A 300" },

        // Rows that are not live links or demands.
        ["import status.csv"] = new("not live (2): A-B (planned), B-C (decommissioned)") { Links = "A-B 10000, A-C 10000" },
        ["import planned.gml"] = new("not live (1): B-C (Planned)", "\"less than 200 Mbps\" is only an upper bound") { Links = "A-B 200" },
        ["import comment.csv"] = new("Left out comments (2): line 3") { Links = "A-B 10000, B-C 10000" },
        ["import links-total.csv"] = new("Left out totals (1): line 4") { Links = "A-B 10000, B-C 10000" },
        ["import links-total2.csv"] = new("Left out totals (1): line 4") { Links = "A-B 10000, B-C 10000" },
        ["import net.csv --demands dem-total.csv"] = new("Left out totals among the demands (1)") { Demands = "A>B 100, B>C 200" },
        ["import net.csv --demands dem-x.csv"] = new() { Links = Triangle, Demands = "A>B 1, A>C 2, B>A 3, B>C 4, C>A 5, C>B 6" },
        ["import net.csv --demands dem-time.csv"] = new("mean over a series of up to 3 times") { Demands = "A>B 100" },
        ["import net.csv --demands dem-remark.csv"] = Refused("dem-remark.csv:2: the network has no node \"Cc\""),

        // Names.
        ["import links-nfd.csv"] = new("3 nodes") { Links = "Bonn-Köln 10000, Bonn-Ulm 1000, Köln-Ulm 10000" },
        ["check m-nfd2.yaml"] = new(@"""Ko\u0308ln"" looks like ""K\u00f6ln"" on line 3", "\"a\" looks like \"a \" on line 5", "4 pools"),
        ["check m-nfd.yaml"] = new("is a valid model: 1 pool"),
        ["import k.csv --demands dem-nfd.csv"] = new() { Demands = "Köln>Ulm 100" },
        ["import names.graphml"] = new() { Links = "EU-NA 10000, EU-NAN 10000" },
        ["check nbsp.yaml"] = Refused("nbsp.yaml:1: column 9 has a no-break space"),

        // Times.
        ["simulate plan.json --trace t-ms.csv"] = new("3 requests over 2 s", "Blocked: 66.7%", "33.3% of the bound"),
        ["simulate plan.json --trace t-ms2.csv"] = new("3 requests over 2 s", "Blocked: 66.7%", "33.3% of the bound"),
        ["simulate plan.json --trace t-nano.csv"] = new("3 requests over 49.9 s"),
        ["simulate plan.json --trace t-dates.csv"] = Refused("t-dates.csv:16: time: ", "ISO 8601 such as") with { FaultCount = 1 },
        ["simulate plan.json --trace t-hms.csv"] = new("a mean duration of 90 s"),
        ["simulate plan.json --trace t-mshead.csv"] = new("a mean duration of 0.5 s"),

        // Formats.
        ["check m-merge.yaml"] = new("is a valid model: 4 pools"),
        ["import yed-label.graphml"] = new() { Links = "A-B 10000, B-C 10000" },
        ["import links.xlsx"] = new("(Excel, sheet ") { Links = "A-B 10000" },
        ["import links.csv.gz"] = new() { Links = "A-B 10000" },
        ["import ports.json"] = new() { Links = "A-B 100" },
        ["import roads.tntp"] = Refused("roads.tntp: unknown format"),
        ["import rfc8345.json"] = new() { Links = "A>B 10000" },
        ["import vis.json"] = new() { Links = "A-B 10" },
        ["import strnodes.json"] = new() { Links = "A-B 100" },
    };

    private static Outcome Refused(params string[] texts) => new(texts) { IsRefused = true };

    /// <param name="Texts">What the command must print.</param>
    internal sealed record Outcome(params string[] Texts)
    {
        public bool IsRefused { get; init; }

        /// <summary>How many lines a refusal has, if that matters.</summary>
        public int? FaultCount { get; init; }

        /// <summary>The imported links, as <see cref="Imports.Links"/> lists them.</summary>
        public string? Links { get; init; }

        /// <summary>The imported traffic, as <see cref="Imports.Traffic"/> lists it.</summary>
        public string? Demands { get; init; }
    }
}
