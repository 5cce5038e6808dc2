namespace AdmissionControl.Formats;

/// <summary>The links of a file, and the table that they are the rows of.</summary>
internal sealed record LinkTable(InputTable Table, List<LinkRow> Links)
{
    /// <summary>Null for a graph, whose ends are not among its columns.</summary>
    public EndColumns? Ends { get; init; }

    /// <summary>The units that the file's format gives some of its columns, by their headings.</summary>
    public IReadOnlyDictionary<string, ColumnUnit> UnitsByFormat { get; init; } = new Dictionary<string, ColumnUnit>();

    /// <summary>The columns other than those of the ends.</summary>
    public IEnumerable<int> ValueColumns => Table.AllColumns.Where(column => Ends?.Contains(column) != true);

    /// <summary>Returns the same table with only some of its rows.</summary>
    public LinkTable With(List<LinkRow> links) => this with { Links = links, Table = Table with { Rows = links.Select(link => link.Row) } };

    /// <summary>Returns the first column with each of these normalized names, in the order of the names.</summary>
    public List<int> FindColumns(IEnumerable<string> names) =>
        [.. names.SelectMany(name => ValueColumns.Where(column => Table.Header[column].Name == name).Take(1))];
}
