namespace AdmissionControl.Formats;

/// <summary>One row of a table, or the attributes of one edge of a graph.</summary>
/// <param name="Texts">The trimmed cells in file order. There may be fewer of them than the header has.</param>
internal sealed record TableRow(int Line, string[] Texts)
{
    /// <summary>
    /// The column of each cell, for an edge. Edges may have any attributes, so empty cells could far outnumber the others.
    /// </summary>
    public int[]? Columns { get; init; }

    /// <summary>Which cells a workbook stores as numbers.</summary>
    public bool[]? AreNumbers { get; init; }

    /// <summary>Whether the row starts with # or //, as a comment does.</summary>
    public bool LooksLikeComment { get; init; }

    /// <summary>Whether a quote that is not closed has drawn the following lines of a CSV file into this row.</summary>
    public bool HasOpenQuote { get; init; }

    /// <summary>Whether a workbook hides the row, as a filter does.</summary>
    public bool IsHidden { get; init; }

    public IEnumerable<string> FilledTexts => Texts.Where(text => text.Length > 0);

    /// <summary>The text in a column. It is empty if the row has none, or if the column is -1.</summary>
    public string this[int column] => GetCell(column).Text;

    /// <summary>Whether text that starts a row marks it as a comment. Spreadsheets write their errors with a # too.</summary>
    public static bool StartsComment(string text) =>
        (text.StartsWith('#') || text.StartsWith("//", StringComparison.Ordinal)) && text is not ("#N/A" or "#REF!");

    public Cell GetCell(int column)
    {
        var index = Columns is null ? column : Array.IndexOf(Columns, column);
        if (index < 0 || index >= Texts.Length)
        {
            return new Cell(Line, "");
        }

        return new Cell(Line, Texts[index], AreNumbers?[index] ?? false);
    }
}
