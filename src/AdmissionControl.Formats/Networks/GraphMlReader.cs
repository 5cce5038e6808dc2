namespace AdmissionControl.Formats;

/// <summary>
/// Reads a network from GraphML. There, <c>key</c> elements declare the attributes, and the <c>data</c> elements of a node or an edge
/// refer to them by id.
/// </summary>
internal sealed class GraphMlReader
{
    // Every default is examined for every node and edge, so their number is limited.
    private const int MaxKeysWithDefault = 200;

    private readonly Network _network = new("GraphML");
    private readonly EdgeTable _edges = new();
    private readonly Dictionary<string, Field> _keysById;
    private readonly List<Field> _keysWithDefault;

    private GraphMlReader(Dictionary<string, Field> keysById, List<Field> keysWithDefault)
    {
        _keysById = keysById;
        _keysWithDefault = keysWithDefault;
    }

    /// <exception cref="SyntaxException">Too many keys have a default.</exception>
    public static Network Read(Field root, ReadContext context)
    {
        var keysById = ReadKeys(root);
        var keysWithDefault = keysById.Values.Where(key => key.Find("default") is not null).ToList();
        if (keysWithDefault.Count > MaxKeysWithDefault)
        {
            throw new SyntaxException(keysWithDefault[^1].Line, $"more than the limit of {MaxKeysWithDefault} keys with a default");
        }

        var reader = new GraphMlReader(keysById, keysWithDefault);
        reader.ReadGraphsIn(root);
        reader._edges.Titles.AddRange(
            from key in keysById.Values
            where key.Find("desc")?.Text is not null && CapacityColumns.IsNamedAsCapacity(Heading.Parse(GetAttributeName(key)))
            select new Cell(key.Line, key.Find("desc")!.Text!));
        reader._edges.ReadLinksInto(reader._network, context);
        return reader._network;
    }

    /// <summary>Reads the declarations of attributes. If an id is declared twice, the first counts.</summary>
    private static Dictionary<string, Field> ReadKeys(Field root)
    {
        Dictionary<string, Field> keysById = [];
        HashSet<string> seenIds = [];
        foreach (var key in root.FindAll("key"))
        {
            if (seenIds.Add(key.ReadRequiredText("id")))
            {
                keysById.Add(key.Find("id")?.Text ?? "", key);
            }
        }

        return keysById;
    }

    /// <summary>Returns the attribute name that a key declares, or the id of the key that an undeclared data element refers to.</summary>
    private static string GetAttributeName(Field keyOrData)
    {
        var name = keyOrData.Find("attr.name") ?? keyOrData.Find("id") ?? keyOrData.Find("key");
        return name?.Text ?? "?";
    }

    /// <summary>Finds the parts of the drawing that the yEd editor keeps inside a node or an edge.</summary>
    private static IEnumerable<Field> FindYEdParts(Field element) =>
        element.FindAll("data").SelectMany(data => data.Children).SelectMany(shape => shape.Children);

    private static EdgeDirection FindDirection(Field edge, bool isDirectedByDefault)
    {
        if (edge.Find("directed")?.Text is { } directed)
        {
            return directed is "true" or "1" ? EdgeDirection.Forward : EdgeDirection.Both;
        }

        if (!isDirectedByDefault)
        {
            return EdgeDirection.Both;
        }

        // yEd calls every graph directed. What its user meant is in the arrowheads.
        if (FindYEdParts(edge).FirstOrDefault(part => part.Name == "Arrows") is { } arrows)
        {
            return EdgeTable.FindDirection(sourceArrow: arrows.Find("source")?.Text, targetArrow: arrows.Find("target")?.Text);
        }

        return EdgeDirection.Forward;
    }

    private void ReadGraphsIn(Field parent)
    {
        foreach (var graph in parent.FindAll("graph"))
        {
            foreach (var node in graph.FindAll("node"))
            {
                _network.Sites.Add(SiteAttributes.Read(node.Line, node.ReadRequiredText("id"), ReadAttributes(node)));

                // Editors save a group of nodes as a graph inside a node.
                ReadGraphsIn(node);
            }

            var isDirectedByDefault = graph.Find("edgedefault")?.Text == "directed";
            foreach (var edge in graph.FindAll("edge"))
            {
                var source = edge.ReadRequiredText("source");
                var target = edge.ReadRequiredText("target");
                _edges.Add(edge.Line, source, target, FindDirection(edge, isDirectedByDefault), ReadAttributes(edge));
            }

            graph.Find("hyperedge")?.AddWarning("hyperedges are left out");
        }
    }

    /// <summary>Collects the values of a node or an edge in order of precedence: its data, the defaults, and yEd's labels.</summary>
    private List<NamedText> ReadAttributes(Field element)
    {
        List<NamedText> values = [];
        foreach (var data in element.FindAll("data"))
        {
            var key = _keysById.GetValueOrDefault(data.ReadRequiredText("key"));
            values.Add(new NamedText(GetAttributeName(key ?? data), data.Text));
        }

        foreach (var key in _keysWithDefault)
        {
            var appliesTo = key.Find("for")?.Text ?? "all";
            if (appliesTo == "all" || appliesTo == element.Name)
            {
                values.Add(new NamedText(GetAttributeName(key), key.Find("default")!.Text));
            }
        }

        foreach (var label in FindYEdParts(element).Where(part => part.Name is "NodeLabel" or "EdgeLabel"))
        {
            values.Add(new NamedText("label", label.Text));
        }

        return values;
    }
}
