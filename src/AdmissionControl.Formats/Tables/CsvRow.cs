namespace AdmissionControl.Formats;

/// <summary>One row of a CSV file, with its cells trimmed.</summary>
/// <param name="Cells">The cells in file order. There may be fewer of them than the header has.</param>
internal readonly record struct CsvRow(int Line, string[] Cells)
{
    /// <summary>The cell at a position, or an empty string if the row ends before it.</summary>
    public string this[int position] => Cells.ElementAtOrDefault(position) ?? "";
}
