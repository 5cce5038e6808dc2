using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes a network in the formats of graph tools.</summary>
internal static class GraphWriters
{
    private static readonly XNamespace GraphMl = "http://graphml.graphdrawing.org/xmlns";
    private static readonly XNamespace YWorks = "http://www.yworks.com/xml/graphml";

    public static string WriteGml(Random random, DrawnNetwork network)
    {
        var attributes = new EdgeAttributes(random);
        var isDirected = random.OneIn(3);
        var text = new StringBuilder($"graph [\n  directed {(isDirected ? 1 : 0)}\n");
        foreach (var (id, name) in network.Nodes.Index())
        {
            text.Append(provider: null, $"  node [ id {id} label {WriteGmlValue(name)} ]\n");
        }

        foreach (var link in ListEdges(network, isDirected))
        {
            var values = string.Join(' ', attributes.Of(link).Select(attribute => $"{attribute.Name} {WriteGmlValue(attribute.Value)}"));
            text.Append(provider: null, $"  edge [ source {network.NumberOf(link.From)} target {network.NumberOf(link.To)} {values} ]\n");
        }

        return text.Append("]\n").ToString();
    }

    public static string WriteGraphMl(Random random, DrawnNetwork network)
    {
        var attributes = new EdgeAttributes(random);
        var isDirected = random.OneIn(3);
        var keys = attributes.Names.Select(name => Key($"e-{name}", "edge", "attr.name", name));
        var nodes = network.Nodes.Select(name => Node(network, name, Data("n", name)));
        var edges = ListEdges(network, isDirected)
            .Select(link => Edge(network, link, attributes.Of(link).Select(attribute => Data($"e-{attribute.Name}", attribute.Value))));
        return WriteDocument(keys.Append(Key("n", "node", "attr.name", "label")), isDirected, nodes.Concat(edges));
    }

    /// <summary>The yEd editor calls every graph directed, and keeps names, speeds and arrowheads in its drawing.</summary>
    public static string WriteYEd(Random random, DrawnNetwork network)
    {
        XElement[] keys = [Key("n", "node", "yfiles.type", "nodegraphics"), Key("e", "edge", "yfiles.type", "edgegraphics")];
        var elements = network.Nodes.Select(name => Node(network, name, Data("n", Shape("ShapeNode", Shape("NodeLabel", name))))).ToList();
        foreach (var link in network.LiveLinks)
        {
            (DrawnLink Link, string Source, string Target)[] lines = random.Next(4) switch
            {
                0 => [(link, "none", "none")],
                1 => [(link, "standard", "standard")],
                2 => [(link, "none", "standard"), (link.Reverse(), "none", "delta")],
                _ => [(link, "none", "standard"), (link, "standard", "none")],
            };
            foreach (var line in lines)
            {
                var arrows = Shape("Arrows", new XAttribute("source", line.Source), new XAttribute("target", line.Target));
                var label = Shape("EdgeLabel", $"{link.BitsPerSecond / 1e6m} Mbit/s");
                elements.Add(Edge(network, line.Link, Data("e", Shape("PolyLineEdge", arrows, label))));
            }
        }

        return WriteDocument(keys, isDirected: true, elements);
    }

    public static string WriteNodeLink(Random random, DrawnNetwork network)
    {
        var attributes = new EdgeAttributes(random);
        var isDirected = random.OneIn(3);
        var (source, target) = random.Pick(("source", "target"), ("from", "to"), ("src", "dst"));
        var hasNumbers = random.OneIn(3);
        var hasStringNodes = !hasNumbers && random.OneIn(2);
        var links = ListEdges(network, isDirected).Select(link =>
        {
            var values = attributes.Of(link).Concat([(source, IdOf(link.From)), (target, IdOf(link.To))]);
            return values.ToDictionary();
        });
        return JsonSerializer.Serialize(new JsonObject
        {
            ["directed"] = isDirected,
            ["nodes"] = JsonSerializer.SerializeToNode(network.Nodes.Select(WriteNode)),
            [random.Pick("links", "edges")] = JsonSerializer.SerializeToNode(links),
        });

        object IdOf(string name) => hasNumbers ? network.NumberOf(name) : name;

        object WriteNode(string name) => hasStringNodes ? name : new { id = IdOf(name), label = name };
    }

    private static IEnumerable<DrawnLink> ListEdges(DrawnNetwork network, bool isDirected) =>
        isDirected ? network.Links.Concat(network.Links.Select(link => link.Reverse())) : network.Links;

    /// <summary>GML has only ASCII, and writes other characters as HTML does.</summary>
    private static string WriteGmlValue(object value)
    {
        if (value is not string text)
        {
            return $"{value}";
        }

        var escaped = text.Select(character => character is > '~' or '"' or '&' ? $"&#{(int)character};" : $"{character}");
        return $"\"{string.Concat(escaped)}\"";
    }

    private static string WriteDocument(IEnumerable<XElement> keys, bool isDirected, IEnumerable<XElement> elements)
    {
        var graph = new XElement(GraphMl + "graph", new XAttribute("edgedefault", isDirected ? "directed" : "undirected"), elements);
        return new XElement(GraphMl + "graphml", new XAttribute(XNamespace.Xmlns + "y", YWorks), keys, graph).ToString();
    }

    private static XElement Key(string id, string owner, string attribute, string value) =>
        new(GraphMl + "key", new XAttribute("id", id), new XAttribute("for", owner), new XAttribute(attribute, value));

    private static XElement Data(string key, object value) => new(GraphMl + "data", new XAttribute("key", key), value);

    private static XElement Shape(string name, params object[] content) => new(YWorks + name, content);

    private static XElement Node(DrawnNetwork network, string name, XElement data) =>
        new(GraphMl + "node", new XAttribute("id", $"n{network.NumberOf(name)}"), data);

    private static XElement Edge(DrawnNetwork network, DrawnLink link, object data) => new(
        GraphMl + "edge",
        new XAttribute("source", $"n{network.NumberOf(link.From)}"),
        new XAttribute("target", $"n{network.NumberOf(link.To)}"),
        data);
}
