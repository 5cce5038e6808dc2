namespace AdmissionControl.Formats;

/// <summary>Collects the rows of a table that are not data, so that the report can say which they were.</summary>
internal sealed class LeftOutRows
{
    private const int MaxExcerptLength = 40;

    // Only so many comments are searched for a unit.
    private const int MaxTitles = 200;

    private readonly SortedDictionary<RowKind, List<string>> _rowsByKind = [];
    private readonly List<Cell> _titles = [];

    /// <summary>The comments and remarks, any of which may state a unit.</summary>
    public IReadOnlyList<Cell> Titles => _titles;

    public void Add(RowKind kind, TableRow row)
    {
        var text = string.Join(' ', row.FilledTexts);
        _rowsByKind.TryAdd(kind, []);
        _rowsByKind[kind].Add($"line {row.Line} {SafeText.Quote(SafeText.Truncate(text, MaxExcerptLength))}");

        // A link that has been commented out may have a unit of its own, which says nothing of the others.
        var isProse = row.FilledTexts.Count() == 1 || !row.FilledTexts.Any(cell => char.IsAsciiDigit(cell[0]));
        if (kind is RowKind.Comment or RowKind.Remark && isProse && _titles.Count < MaxTitles)
        {
            _titles.Add(new Cell(row.Line, text));
        }
    }

    /// <param name="place">Follows the kind of row, such as " among the demands". It may be empty.</param>
    public void Report(ImportNotes notes, string place)
    {
        foreach (var (kind, rows) in _rowsByKind)
        {
            notes.AddList($"Left out {Describe(kind)}{place}", rows);
        }
    }

    private static string Describe(RowKind kind) => kind switch
    {
        RowKind.Comment => "comments",
        RowKind.Total => "totals",
        RowKind.Remark => "rows with one cell of text",
        _ => "rows with a placeholder for an end",
    };
}
