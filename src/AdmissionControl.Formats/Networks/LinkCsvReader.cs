namespace AdmissionControl.Formats;

/// <summary>Reads a network from a CSV list of links. Its sites are whatever the links name.</summary>
internal sealed class LinkCsvReader
{
    private readonly CsvTable _table;
    private readonly FaultList _faults;
    private readonly Network _network = new("CSV");

    // The first spelling of each site, by its normalized name.
    private readonly Dictionary<string, string> _firstSpellings = [];

    private LinkCsvReader(CsvTable table, FaultList faults)
    {
        _table = table;
        _faults = faults;
    }

    public static CsvColumn SourceColumn { get; } =
        new("source", "from", "src", "origin", "source node", "node a", "a end", "site a", "node 1");

    public static CsvColumn TargetColumn { get; } =
        new("target", "to", "dst", "destination", "dest", "target node", "node b", "node z", "z end", "b end", "site b", "node 2");

    /// <exception cref="SyntaxException">The text has no header with a source and a target.</exception>
    public static Network Read(string text, FaultList faults)
    {
        if (CsvTable.FindByColumns(text, SourceColumn, TargetColumn) is not { } table)
        {
            throw NetworkFile.UnknownFormat();
        }

        return new LinkCsvReader(table, faults).ReadLinks();
    }

    private Network ReadLinks()
    {
        var sourcePosition = SourceColumn.FindIn(_table.Header);
        var targetPosition = TargetColumn.FindIn(_table.Header);
        foreach (var row in _table.ReadRows(_faults))
        {
            _network.Links.Add(ReadLink(row, row[sourcePosition], row[targetPosition]));

            // The importer refuses a network of this size, so the rest need not be read.
            if (_network.Links.Count > NetworkFile.MaxLinks)
            {
                break;
            }
        }

        return _network;
    }

    private Link ReadLink(CsvRow row, string sourceName, string targetName)
    {
        if (sourceName.Length == 0 || targetName.Length == 0)
        {
            _faults.AddError(row.Line, key: "", "a link needs a source and a target");
        }

        var source = GetOrAddSite(sourceName, row.Line);
        var target = GetOrAddSite(targetName, row.Line);
        var values = _table.Header.Zip<string, string?>(row.Cells);
        return new ElementAttributes(row.Line, values, _faults, _table.NumberFormat).ReadLink(source, target);
    }

    /// <summary>
    /// Returns the id of the site with this name. The file does not declare its sites, so a name that differs only in case or by a final
    /// full stop is taken for the same site. Otherwise such a typing mistake would create a new one.
    /// </summary>
    private string GetOrAddSite(string name, int line)
    {
        var key = SiteIndex.NormalizeName(name);
        if (_firstSpellings.TryAdd(key, name))
        {
            _network.Sites.Add(new Site(line, name));
            return name;
        }

        var firstSpelling = _firstSpellings[key];
        if (firstSpelling != name)
        {
            _faults.AddWarning(line, key: "", $"{SafeText.Quote(name)} is taken for the node {SafeText.Quote(firstSpelling)}");
        }

        return firstSpelling;
    }
}
