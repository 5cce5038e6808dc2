namespace AdmissionControl.Formats;

/// <summary>
/// Reads a network from node-link JSON, as NetworkX, D3 and vis.js write it, with the demands that TopoHub adds and the ports of SDX.
/// </summary>
internal sealed class NodeLinkReader
{
    private readonly Network _network = new("node-link JSON");

    // An SDX link joins two ports, which it may name only by their ids.
    private readonly Dictionary<string, string> _nodesByPort = [];

    /// <summary>Returns the list of links, if the JSON has the shape of this format.</summary>
    public static Field? FindLinks(Field root)
    {
        if (root.IsList)
        {
            return root.Children.FirstOrDefault() is { IsMap: true } first && FindEnds(first) is not null ? root : null;
        }

        return (root.Find("links") ?? root.Find("edges")) is { IsList: true } links ? links : null;
    }

    public static Network Read(Field root, ReadContext context) => new NodeLinkReader().ReadNetwork(root, context);

    /// <summary>Returns the keys of a link that name its ends, in any of the words that a spreadsheet may use.</summary>
    private static (string Source, string Target)? FindEnds(Field link)
    {
        if (link.Find("source") is not null || link.Find("target") is not null)
        {
            return ("source", "target");
        }

        var keys = link.Children.Take(InputTable.MaxColumns).Select(child => Heading.Parse(child.Name)).ToArray();
        if (EndColumns.Find(keys, TableOptions.None, ColumnRole.Source, ColumnRole.Target) is not { } ends)
        {
            return null;
        }

        return (keys[ends.Source].Text, keys[ends.Target].Text);
    }

    /// <summary>D3 replaces the id at the end of a link with the node itself.</summary>
    private static string ReadEnd(Field link, string key) =>
        link.Find(key) is { IsMap: true } node ? node.ReadRequiredText("id") : link.ReadRequiredText(key);

    private static Site ReadSite(Field node, int position, CoordinateKind kindOfPos)
    {
        if (node.Text is { } name)
        {
            return new Site(node.Line, name.Trim());
        }

        // Links refer to a node that has no id by its position in the list. SDX keeps coordinates under "location".
        var id = node.Find("id")?.Text ?? $"{position}";
        var location = NamedText.FromChildren(node.Find("location")).Where(value => value.Name is "latitude" or "longitude");
        var site = SiteAttributes.Read(node.Line, id, NamedText.FromChildren(node).Concat(location));

        var coordinates = node.Find("pos")?.Children.ToList();
        if (coordinates is [var x, var y] && site.CoordinateKind != CoordinateKind.Degrees)
        {
            return site with { X = Numbers.Parse(x.Text), Y = Numbers.Parse(y.Text), CoordinateKind = kindOfPos };
        }

        return site;
    }

    /// <summary>Reads a map from source to target to traffic.</summary>
    private static List<Demand> ReadDemands(Field field)
    {
        List<Demand> demands = [];
        foreach (var source in field.Children)
        {
            foreach (var target in source.ReadMap("a map from target to demand"))
            {
                var traffic = new Speed(target.ReadAmount() ?? 0, HasUnit: false);
                demands.Add(new Demand(target.Line, source.Name, target.Name, traffic));
            }
        }

        return demands;
    }

    private Network ReadNetwork(Field root, ReadContext context)
    {
        // TopoHub, which always lists demands, keeps longitude and latitude in "pos". NetworkX keeps the layout of a drawing there.
        var demands = root.Find("graph")?.Find("demands");
        var nodes = root.Find("nodes");
        ReadNodes(nodes, kindOfPos: demands is null ? CoordinateKind.Plane : CoordinateKind.UsuallyDegrees);

        var direction = root.Find("directed")?.Text == "true" ? EdgeDirection.Forward : EdgeDirection.Both;
        var links = root.IsList ? root : root.Find("links") ?? root.Find("edges");
        var undeclared = nodes is null ? new UndeclaredSites(_network, context.Faults) : null;
        var edges = new EdgeTable();
        edges.Titles.AddRange(NamedText.FindUnitsOf(root).Concat(NamedText.FindUnitsOf(root.Find("graph"))));
        foreach (var link in links?.ReadList("a list of links") ?? [])
        {
            var (source, target) = ReadEnds(link);
            if (undeclared is not null)
            {
                source = undeclared.GetOrAdd(source, link.Line);
                target = undeclared.GetOrAdd(target, link.Line);
            }

            edges.Add(link.Line, source, target, direction, NamedText.FromEdge(link));
        }

        edges.ReadLinksInto(_network, context);
        if (demands is not null)
        {
            _network.Demands.AddRange(ReadDemands(demands));
        }

        return _network;
    }

    private void ReadNodes(Field? nodes, CoordinateKind kindOfPos)
    {
        foreach (var (position, node) in (nodes?.ReadList("a list of nodes") ?? []).Index())
        {
            var site = ReadSite(node, position, kindOfPos);
            _network.Sites.Add(site);
            foreach (var port in node.Find("ports")?.Children ?? [])
            {
                _nodesByPort.TryAdd(port.Text ?? port.Find("id")?.Text ?? "", site.Id);
            }
        }
    }

    private (string Source, string Target) ReadEnds(Field link)
    {
        if (link.Find("source") is null && link.Find("ports") is { IsList: true } ports)
        {
            if (ports.Children.ToList() is [var first, var second])
            {
                return (ReadNodeOfPort(first), ReadNodeOfPort(second));
            }

            ports.AddError("a link needs two ports");
            return ("", "");
        }

        var (source, target) = FindEnds(link) ?? ("source", "target");
        return (ReadEnd(link, source), ReadEnd(link, target));
    }

    private string ReadNodeOfPort(Field port)
    {
        if (port.Find("node")?.Text is { } node)
        {
            return node;
        }

        var id = port.Text ?? port.Find("id")?.Text ?? "";
        if (id.Length == 0 || !_nodesByPort.TryGetValue(id, out var owner))
        {
            port.AddError($"no node has the port {SafeText.Quote(id)}{port.Faults.Suggest(id, _nodesByPort.Keys)}");
            return "";
        }

        return owner;
    }
}
