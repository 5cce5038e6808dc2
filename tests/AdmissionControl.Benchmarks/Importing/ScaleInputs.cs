namespace AdmissionControl.Benchmarks;

/// <summary>Generates a network, a series of demands and a trace of any size, in each format that is measured.</summary>
/// <remarks>The network is a ring in which each node is also joined to its next few neighbours.</remarks>
internal static class ScaleInputs
{
    private const int LinksForEachNode = 6;

    // Demands and requests stay among the first few nodes, so that reading them takes most of the time and routing them little.
    private const int BusyNodes = 10;

    private static readonly DateTime Start = new(2030, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly int[] Gigabits = [1, 10, 40, 100];

    public static IEnumerable<object?[]> ListLinkRows(int count) =>
        ListLinks(count)
            .Select(link => new object?[] { link.From, link.To, link.Gigabits, "active", $"C-{link.Id}" })
            .Prepend(["source", "target", "capacity (Gbps)", "status", "circuit"]);

    public static IEnumerable<object?[]> ListDemandRows(int count)
    {
        yield return ["time", "source", "target", "demand (Mbps)"];
        var pairCount = BusyNodes * (BusyNodes - 1);
        for (var row = 0; row < count; row++)
        {
            var (from, to) = NameEnds(row);
            yield return [$"{Start.AddMinutes(5 * (row / pairCount)):s}Z", from, to, 1 + (row % 997 / 4.0)];
        }
    }

    public static IEnumerable<object?[]> ListTraceRows(int count, bool hasDates)
    {
        yield return ["time", "source", "target", "bandwidth", "duration"];
        for (var row = 0; row < count; row++)
        {
            var (from, to) = NameEnds(row);
            object time = hasDates ? $"{Start.AddSeconds(row):s}Z" : row;
            yield return [time, from, to, 10 * (1 + (row % 7)), 30 + (row % 101 / 2.0)];
        }
    }

    public static string WriteCsv(IEnumerable<object?[]> rows) => string.Join('\n', rows.Select(row => string.Join(',', row)));

    public static string WriteNetBox(int count)
    {
        var circuits = ListLinks(count).Select(link => $$$"""
            {"id": {{{link.Id}}}, "cid": "C-{{{link.Id}}}", "status": {"value": "active"}, "commit_rate": {{{link.Gigabits}}}000000,
             "termination_a": {"site": {"name": "{{{link.From}}}"}}, "termination_z": {"site": {"name": "{{{link.To}}}"} }}
            """);
        return $"[{string.Join(",\n", circuits)}]";
    }

    /// <summary>Each link of RFC 8345 runs one way, so there are two for each of the network's.</summary>
    public static string WriteRfc8345(int count)
    {
        var nodes = string.Join(",\n", ListNodes(count).Select(name => $$"""{"node-id": "{{name}}"}"""));
        var directions = ListLinks(count).SelectMany(link => new[] { link, link with { From = link.To, To = link.From } });
        var links = string.Join(",\n", directions.Select(link => $$"""
            {"link-id": "{{link.From}},{{link.To}}",
             "source": {"source-node": "{{link.From}}"}, "destination": {"dest-node": "{{link.To}}"},
             "ietf-te-topology:te": {"te-link-attributes":
              {"max-link-bandwidth": {"te-bandwidth": {"generic": "{{link.Gigabits * 125_000_000L}}"} } } } }
            """));
        return $$"""{"ietf-network:networks": {"network": [{"network-id": "n", "node": [{{nodes}}], "link": [{{links}}]}]} }""";
    }

    public static string WriteGraphMl(int count)
    {
        var nodes = ListNodes(count).Select(name => $"<node id=\"{name}\"/>");
        var edges = ListLinks(count).Select(
            link => $"<edge source=\"{link.From}\" target=\"{link.To}\"><data key=\"c\">{link.Gigabits} Gbps</data></edge>");
        var graph = $"<graph edgedefault=\"undirected\">{string.Join('\n', nodes.Concat(edges))}</graph>";
        return $"<graphml><key id=\"c\" for=\"edge\" attr.name=\"capacity\"/>{graph}</graphml>";
    }

    private static string NameNode(int number) => $"pop-{number}";

    private static (string From, string To) NameEnds(int row)
    {
        var from = row % BusyNodes;
        var step = 1 + (row / BusyNodes % (BusyNodes - 1));
        return (NameNode(from), NameNode((from + step) % BusyNodes));
    }

    private static IEnumerable<string> ListNodes(int linkCount) => Enumerable.Range(0, linkCount / LinksForEachNode).Select(NameNode);

    private static IEnumerable<Link> ListLinks(int count)
    {
        var nodeCount = count / LinksForEachNode;
        for (var id = 0; id < count; id++)
        {
            var (from, step) = Math.DivRem(id, LinksForEachNode);
            yield return new Link(id, NameNode(from), NameNode((from + step + 1) % nodeCount), Gigabits[id % Gigabits.Length]);
        }
    }

    private sealed record Link(int Id, string From, string To, int Gigabits);
}
