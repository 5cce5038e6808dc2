namespace AdmissionControl.Tests.Fuzzing;

/// <summary>Valid files that use much of what the readers know, for the fuzzer to damage.</summary>
internal static class Samples
{
    public static readonly Dictionary<string, string> Networks = new()
    {
        ["titles and totals"] = """
            Backbone, capacities in Gbit/s
            # checked
            A End;Z End;Capacity;Used bandwidth;Status;Latency (ms);Length (km)
            Oslo;Köln;2,5;1;active;4,5;1.200
            Köln;Ulm;4 x 10GE + OC-48;2;In service;250 us;30 mi
            Ulm;Oslo;1.000;;up;;
            Ulm;Bonn;100;0;planned;1;1
            Total;;1.142,5;3;;;
            """,
        ["a column of units"] = """
            from,to,speed,unit,used (kbps),enabled,notes
            Oslo,Köln,1.544,Mbps,1544,yes,T1
            Köln,Ulm,"10,000.0",Mbit/s,10000000,yes,upgrade planned
            Ulm,Oslo,64,kbps,64,no,
            """,
        ["a row of units"] = "src\tdst\tbw\tdelay\n\t\tGbit/s\tms\nOslo\tKöln\t10\t1\nKöln\tOslo\t<2.5\t1\nKöln\tUlm\t0.1\t2\n",
        ["NetBox table"] = """
            Circuit ID,Type,Status,Side A,Side Z,Commit Rate
            C1,MPLS,Active,Oslo,Köln,1000000
            C2,10G,Active,Köln,Ulm,
            C3,Internet,Active,Ulm,,5000
            """,
        ["NetBox circuits"] = """
            {"next":null,"results":[{"cid":"C1","status":{"value":"active"},"commit_rate":1000000,"distance":3,"distance_unit":"km",
            "termination_a":{"site":{"name":"Oslo"}},"termination_z":{"termination":{"name":"Ulm"}}},
            {"cid":"C2","commit_rate":null,"termination_a":{"site":{"name":"Ulm"},"port_speed":10000,"upstream_speed":2048},
            "termination_z":{"provider_network":{"name":"Net"},"port_speed":10000}}]}
            """,
        ["NetBox cables"] = """
            [{"a_terminations":[{"object":{"device":{"name":"r1"}}}],"b_terminations":[{"object":{"device":{"name":"r2"}}}],
            "status":{"value":"connected"},"length":3,"length_unit":{"value":"m"}}]
            """,
        ["RFC 8345 JSON"] = """
            {"ietf-network:networks":{"network":[{"network-id":"n","node":[{"node-id":"A"},{"node-id":"B"}],"t:link":[
            {"source":{"source-node":"A"},"destination":{"dest-node":"B"},"t:te":{"oper-status":"up","te-link-attributes":{
            "te-delay-metric":400,"te-default-metric":10,"max-link-bandwidth":{"te-bandwidth":{"generic":"0x1.2a05f2p30"}},
            "max-resv-link-bandwidth":{"te-bandwidth":{"generic":"1000000000"}}}}}]}]}}
            """,
        ["RFC 8345 XML"] = """
            <data><networks><network><network-id>n</network-id><node><node-id>A</node-id></node><node><node-id>B</node-id></node>
            <link><source><source-node>A</source-node></source><destination><dest-node>B</dest-node></destination><te><te-link-attributes>
            <max-link-bandwidth><te-bandwidth><generic>0x4a817c80</generic></te-bandwidth></max-link-bandwidth></te-link-attributes></te>
            </link></network></networks></data>
            """,
        ["SDX"] = """
            {"nodes":[{"id":"a","name":"Oslo","location":{"latitude":59.9,"longitude":10.7},"ports":[{"id":"a:1"}]},
            {"id":"b","ports":["b:1"]},"c"],"links":[{"ports":["a:1","b:1"],"bandwidth":100,"latency":2,"status":"up"},
            {"ports":[{"node":"b"},{"node":"c"}],"bandwidth":"10G","residual_bandwidth":5},{"from":"c","to":"a","label":"OC-3"}]}
            """,
        ["yEd"] = """
            <graphml xmlns:y="y"><key id="k" for="edge" attr.name="status"><default>up</default></key><graph edgedefault="directed">
            <node id="0"><data key="n"><y:S><y:NodeLabel>NA</y:NodeLabel></y:S></data></node><node id="1"/><edge source="0" target="1">
            <data key="e"><y:P><y:Arrows source="none" target="none"/><y:EdgeLabel>2x10G</y:EdgeLabel></y:P></data></edge></graph></graphml>
            """,
        ["Topology Zoo"] = """
            graph [ node [ id 0 label "A" ] node [ id 1 label "B" ] node [ id 2 label "C" ]
            edge [ source 0 target 1 LinkLabel "6x10G" LinkSpeedRaw 10000000000.0 ]
            edge [ source 1 target 2 LinkLabel "less than 155 Mbps" ] edge [ source 0 target 2 LinkStatus "Planned" ] ]
            """,
    };

    /// <summary>Demands between Köln, Bonn and Ulm.</summary>
    public static readonly Dictionary<string, string> Demands = new()
    {
        ["list"] = "In Mbit/s\nfrom;to;peak traffic;unit\nKöln;Ulm;1.000,5;kbps\nBonn;Köln;2 x 1G;\nUlm;Bonn;n/a;\nTotal;;9;\n",
        ["series"] = "time,source,target,demand (Gbps)\n2030-01-31 12:00,Köln,Ulm,1\n2030-01-31 13:00,Köln,Ulm,1.5\n12:00,Ulm,Bonn,2\n",
        ["matrix"] = "hour,Mbit/s,Köln,Bonn,Ulm,Total\n1,Köln,x,1.5,3000,3001.5\n2,Köln,-,2G,7,2007\n1,Bonn,4,0,,4\n,Total,4,1,1,6\n",
    };

    /// <summary>Traces for the model of version 2 among the fixtures.</summary>
    public static readonly Dictionary<string, string> Traces = new()
    {
        ["dates"] = """
            # log
            Timestamp (UTC),type,duration
            2030-01-31T12:00:00.5+01:00,video,1h30m
            31/01/2030 1:00:06 PM,video,00:01:30
            02/03/2030 12:00,video,PT5M
            """,
        ["epochs and ends"] = """
            time;from;to;bandwidth (Gbps);class;Duration (ms)
            1900000000000;oslo;bergen;0,05;gold;1500
            1900000000500;tromsø;oslo;500M;bulk;3 min
            """,
    };

    public const string Model = """
        version: 2
        unit: Mbit/s
        pools:
          a: &link {capacity: 2 x 10G, cost: 0.1}
          b: &wide {<<: *link, capacity: 10_000}
          c: {<<: [*wide, *link], from: x, to: y, latency: 4 ms}
        requestTypes:
          t: &type {arrivalRate: 1, holdingTime: 1h30m, reward: 1, patterns: {p: {uses: {a: 2.5G, b: 1}}}}
          u: {<<: *type, reward: 2}
        classes:
          gold: {value: 4, share: 30%, holdingTime: 3 min, sizes: {1G: 1}}
        """;

    public const string Classes = """
        version: 1
        classes:
          voice: &voice {bandwidth: 64 kbps, holdingTime: 3 min, price: $0.10, share: 30%}
          video: {<<: *voice, bandwidth: 2 x 2.5 Mbps, holdingTime: 1h30m, share: 70%}
        """;

    public static Workbooks.Sheet[] Sheets =>
    [
        new("Cover", [["Inventory", true]]) { HasInlineStrings = true },
        new("Links",
        [
            ["A End", "Z End", "Capacity (Mbps)", "Status", "Since"],
            ["Oslo", "Ulm", 2488.32, "active", new Workbooks.Formatted(47_514.5, "yyyy-mm-dd")],
            ["Ulm", "Bonn", new Workbooks.Formatted(10, "0.0 \"Gbps\""), "active", new Workbooks.Formatted(0.5, "0%")],
            ["Bonn", "Oslo", "4 x 10G", "planned", new Workbooks.Formatted(1.5, "[h]:mm")],
        ])
        { HiddenRows = [3] },
    ];
}
