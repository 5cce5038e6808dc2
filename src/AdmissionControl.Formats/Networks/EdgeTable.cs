namespace AdmissionControl.Formats;

/// <summary>
/// Collects the edges of a graph as a table with a column for each attribute, so that they are read just as a spreadsheet is.
/// </summary>
internal sealed class EdgeTable
{
    private readonly Dictionary<string, int> _columnsByName = [];
    private readonly List<Heading> _header = [];
    private readonly List<LinkRow> _rows = [];

    /// <summary>The units that the format gives some of its attributes, by their names.</summary>
    public IReadOnlyDictionary<string, ColumnUnit> UnitsByFormat { get; init; } = new Dictionary<string, ColumnUnit>();

    /// <summary>What the graph as a whole says, which may include a unit.</summary>
    public List<Cell> Titles { get; } = [];

    /// <summary>Returns the direction that a drawing shows. An edge with no arrowhead, or with two, runs both ways.</summary>
    public static EdgeDirection FindDirection(string? sourceArrow, string? targetArrow)
    {
        var hasSourceArrow = sourceArrow is not (null or "none");
        var hasTargetArrow = targetArrow is not (null or "none");
        if (hasSourceArrow == hasTargetArrow)
        {
            return EdgeDirection.Both;
        }

        return hasTargetArrow ? EdgeDirection.Forward : EdgeDirection.Backward;
    }

    /// <param name="attributes">If a name comes twice, its first value counts.</param>
    /// <exception cref="SyntaxException">There are too many edges, or too many names of attributes.</exception>
    public void Add(int line, string source, string target, EdgeDirection direction, IEnumerable<NamedText> attributes)
    {
        if (_rows.Count == NetworkFile.MaxLinks)
        {
            throw NetworkFile.TooLarge();
        }

        Dictionary<int, string> cells = [];
        foreach (var (name, text) in attributes)
        {
            var trimmed = text?.Trim() ?? "";
            if (!Placeholders.IsNoName(trimmed) && name is not ("source" or "target"))
            {
                cells.TryAdd(GetOrAddColumn(name, line), trimmed);
            }
        }

        var row = new TableRow(line, [.. cells.Values]) { Columns = [.. cells.Keys] };
        var link = direction == EdgeDirection.Backward ? new LinkRow(row, target, source) : new LinkRow(row, source, target);
        _rows.Add(link with { IsOneWay = direction != EdgeDirection.Both });
    }

    public void ReadLinksInto(Network network, ReadContext context)
    {
        NetworkFile.RejectColumnFlags(context.Options, network.Format, ColumnRole.Source, ColumnRole.Target);
        var table = new InputTable(network.Format, [.. _header], _rows.Select(link => link.Row))
        {
            IsPointByRule = true,
            Titles = Titles,
        };
        LinkReader.ReadInto(network, new LinkTable(table, _rows) { UnitsByFormat = UnitsByFormat }, context);
    }

    private int GetOrAddColumn(string name, int line)
    {
        if (_columnsByName.TryGetValue(name, out var column))
        {
            return column;
        }

        if (_header.Count == InputTable.MaxColumns)
        {
            throw new SyntaxException(line, $"the links have more than the limit of {InputTable.MaxColumns:N0} different attributes");
        }

        _columnsByName.Add(name, _header.Count);
        _header.Add(Heading.Parse(name));
        return _header.Count - 1;
    }
}
