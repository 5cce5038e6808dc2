namespace AdmissionControl.Formats;

/// <summary>Reads a network from the <c>graph</c> of a GML file.</summary>
internal static class GmlReader
{
    /// <param name="isFromYEd">Whether the yEd editor wrote the file. It calls every graph directed, whatever the drawing shows.</param>
    public static Network Read(Field graph, bool isFromYEd, ReadContext context)
    {
        var network = new Network("GML");
        foreach (var node in graph.FindAll("node"))
        {
            // Editors keep a node's coordinates under "graphics".
            var attributes = NamedText.FromChildren(node).Concat(NamedText.FromChildren(node.Find("graphics")));
            network.Sites.Add(SiteAttributes.Read(node.Line, node.ReadRequiredText("id"), attributes));
        }

        var isDirected = graph.Find("directed")?.Text == "1";
        var edges = new EdgeTable();
        edges.Titles.AddRange(NamedText.FindUnitsOf(graph));
        foreach (var edge in graph.FindAll("edge"))
        {
            var direction = isDirected ? EdgeDirection.Forward : EdgeDirection.Both;
            if (isDirected && isFromYEd && edge.Find("graphics") is { } graphics)
            {
                direction = EdgeTable.FindDirection(graphics.Find("sourceArrow")?.Text, graphics.Find("targetArrow")?.Text);
            }

            edges.Add(edge.Line, edge.ReadRequiredText("source"), edge.ReadRequiredText("target"), direction, NamedText.FromEdge(edge));
        }

        edges.ReadLinksInto(network, context);
        return network;
    }
}
