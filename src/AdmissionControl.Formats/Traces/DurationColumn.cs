namespace AdmissionControl.Formats;

/// <summary>Reads the lengths of time in one column of a trace.</summary>
internal sealed class DurationColumn(InputTable table, TraceColumn column, TableOptions options)
{
    private readonly int _position = column.FindIn(table.Header, options);

    // Logs write seconds with three decimals as a matter of course, and nobody puts marks between their thousands.
    private readonly DecimalMarks _marks = new(table.CellsOf(column.FindIn(table.Header, options)), options)
    {
        AssumedMark = table.UsualDecimalMark,
    };

    /// <summary>The unit of bare numbers, if the user or the heading states one.</summary>
    public TimeUnit? StatedUnit { get; } = column.FindTimeUnit(table.Header[column.FindIn(table.Header, options)], options);

    public Cell GetCell(TableRow row) => row.GetCell(_position);

    /// <summary>Returns null if the cell is no length of time.</summary>
    /// <param name="assumedUnit">The unit of a bare number, if none is stated.</param>
    public double? ParseSeconds(Cell cell, TimeUnit assumedUnit)
    {
        var seconds = Durations.ParseSeconds(_marks.Normalize(cell) ?? "", StatedUnit ?? assumedUnit);
        return seconds is >= -FileLimits.MaxNumber and <= FileLimits.MaxNumber ? seconds : null;
    }

    /// <summary>Says why a cell could not be read.</summary>
    public string DescribeError(Cell cell, string expected) =>
        _marks.Normalize(cell) is null ? _marks.DescribeDoubt(cell) : $"expected {expected}, but found {SafeText.Quote(cell.Text)}";

    public void ReportMarks(FaultList faults) => _marks.Report(column.Name, faults, notes: null);
}
