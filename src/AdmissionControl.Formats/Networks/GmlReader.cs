namespace AdmissionControl.Formats;

/// <summary>Reads a network from the <c>graph</c> of a GML file.</summary>
internal static class GmlReader
{
    public static Network Read(Field graph)
    {
        var network = new Network("GML");
        foreach (var node in graph.FindAll("node"))
        {
            // Editors keep a node's coordinates under "graphics".
            var attributes = ElementAttributes.FromChildren(node, extra: node.Find("graphics"));
            network.Sites.Add(attributes.ReadSite(node.ReadRequiredText("id")));
        }

        var isDirected = graph.Find("directed")?.Text == "1";
        foreach (var edge in graph.FindAll("edge"))
        {
            network.Links.Add(ElementAttributes.FromChildren(edge).ReadEdge(edge, isDirected));
        }

        return network;
    }
}
