namespace AdmissionControl.Formats;

/// <summary>Rows under a header, from CSV or a workbook. The edges of a graph are one too, with a column for each attribute.</summary>
/// <param name="Format">What kind of file it is from, for the import report.</param>
/// <param name="Rows">The rows below the header.</param>
internal sealed record InputTable(string Format, Heading[] Header, IEnumerable<TableRow> Rows)
{
    public const int MaxColumns = 10_000;

    // What a column holds is judged by this many rows, so that a wide and long table is not read once for each column.
    private const int SampleRows = 100;

    private const int MaxHeadingsListed = 20;

    public int HeaderLine { get; init; }

    /// <summary>The lines above the header, and the comments and remarks below it. One of them may state a unit.</summary>
    public IReadOnlyList<Cell> Titles { get; init; } = [];

    /// <summary>The decimal mark that such files usually have. Spreadsheets delimit with semicolons where it is a comma.</summary>
    public char UsualDecimalMark { get; init; } = '.';

    /// <summary>Whether the file's format says that the decimal mark is a point, as JSON does.</summary>
    public bool IsPointByRule { get; init; }

    public string? Delimiter { get; init; }

    public IEnumerable<int> AllColumns => Enumerable.Range(0, Header.Length);

    public IEnumerable<Cell> CellsOf(int column) => Rows.Select(row => row.GetCell(column));

    /// <summary>Returns the first rows that are not comments.</summary>
    public List<TableRow> TakeSample() => [.. Rows.Where(row => !row.LooksLikeComment).Take(SampleRows)];

    public string ListHeadings(IEnumerable<int> columns) =>
        SafeText.QuoteList(columns.Select(column => Header[column].Text).Where(text => text.Length > 0), MaxHeadingsListed);

    /// <summary>Returns the column that the user named for a role, or null if none was named.</summary>
    /// <exception cref="SyntaxException">No column has that name, or several do.</exception>
    public int? FindNamed(ColumnRole role, TableOptions options)
    {
        if (!options.Columns.TryGetValue(role, out var typed))
        {
            return null;
        }

        var columns = options.FindNamed(role, Header);
        if (columns is [var column])
        {
            return column;
        }

        var name = SafeText.Quote(typed);
        if (columns.Count == 0)
        {
            throw new SyntaxException(HeaderLine, $"{role.ColumnFlag}: there is no column {name}, only {ListHeadings(AllColumns)}");
        }

        var numbers = ImportNotes.FormatList(columns.Select(position => $"{position + 1}"));
        throw new SyntaxException(HeaderLine, $"{role.ColumnFlag}: the columns {numbers} are all named {name}; give the number of one");
    }

    /// <exception cref="SyntaxException">What the user named for one of these roles is no column, or several.</exception>
    public void CheckNamed(TableOptions options, params IEnumerable<ColumnRole> roles)
    {
        foreach (var role in roles)
        {
            FindNamed(role, options);
        }
    }

    /// <summary>Reads the rows. One that is wider than the header, or has an open quote, is reported and skipped.</summary>
    public IEnumerable<TableRow> ReadRows(FaultList faults)
    {
        foreach (var row in Rows)
        {
            if (row.HasOpenQuote)
            {
                faults.AddError(row.Line, key: "", "a quote on this line is not closed, so it would hide the lines after it");
            }
            else if (IsTooWide(row))
            {
                faults.AddError(
                    row.Line,
                    key: "",
                    $"this row has {row.Texts.Length} cells and the header {Header.Length}; quote a cell that holds \"{Delimiter}\"");
            }
            else
            {
                yield return row;
            }
        }
    }

    /// <summary>Whether <see cref="ReadRows"/> returns this row.</summary>
    public bool IsWellFormed(TableRow row) => !row.HasOpenQuote && !IsTooWide(row);

    // In a workbook, a cell beyond the header is only a remark. In CSV it may be the second half of a number such as 10,000.
    private bool IsTooWide(TableRow row) =>
        Delimiter is not null && !row.LooksLikeComment && row.Texts.Skip(Header.Length).Any(text => text.Length > 0);
}
