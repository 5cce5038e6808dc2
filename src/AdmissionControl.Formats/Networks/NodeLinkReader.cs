namespace AdmissionControl.Formats;

/// <summary>Reads a network from node-link JSON, as NetworkX and D3 write it, with the demands that TopoHub adds.</summary>
internal static class NodeLinkReader
{
    public static Network Read(Field root)
    {
        var network = new Network("node-link JSON");

        // TopoHub, which always lists demands, keeps longitude and latitude in "pos". NetworkX keeps the layout of a drawing there.
        var demands = root.Find("graph")?.Find("demands");
        var kindOfPos = demands is null ? CoordinateKind.Plane : CoordinateKind.UsuallyDegrees;

        var nodes = root.Find("nodes")?.ReadList("a list of nodes") ?? [];
        foreach (var (position, node) in nodes.Index())
        {
            network.Sites.Add(ReadSite(node, position, kindOfPos));
        }

        var isDirected = root.Find("directed")?.Text == "true";
        var linksField = root.Find("links") ?? root.Find("edges");
        foreach (var link in linksField?.ReadList("a list of links") ?? [])
        {
            network.Links.Add(ElementAttributes.FromChildren(link).ReadEdge(link, isDirected));
        }

        if (demands is not null)
        {
            network.Demands.AddRange(ReadDemands(demands));
        }

        return network;
    }

    private static Site ReadSite(Field node, int position, CoordinateKind kindOfPos)
    {
        // Links refer to a node that has no id by its position in the list.
        var id = node.Find("id")?.Text ?? $"{position}";
        var site = ElementAttributes.FromChildren(node).ReadSite(id);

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
}
