namespace AdmissionControl.Formats;

/// <summary>Reads the lengths of time in one column of a trace.</summary>
internal sealed class DurationColumn
{
    private readonly InputTable _table;
    private readonly TraceColumn _column;
    private readonly int _position;
    private readonly int _unitPosition;
    private readonly DecimalMarks _marks;

    public DurationColumn(InputTable table, TraceColumn column, TableOptions options)
    {
        _table = table;
        _column = column;
        _position = column.FindIn(table.Header, options);
        StatedUnit = column.FindTimeUnit(Heading, options) ?? FindUnitInTitles();
        _unitPosition = StatedUnit is null ? FindUnitColumn() : -1;

        // Logs write seconds with three decimals as a matter of course, and nobody puts marks between their thousands.
        _marks = new DecimalMarks(table.CellsOf(_position), options) { AssumedMark = table.UsualDecimalMark };
    }

    /// <summary>The unit of bare numbers, if the user, the heading or a title states one.</summary>
    public TimeUnit? StatedUnit { get; }

    private Heading Heading => _table.Header[_position];

    /// <summary>Returns a row's value, joined with its unit if that is in a column of its own.</summary>
    public Cell GetCell(TableRow row)
    {
        var cell = row.GetCell(_position);
        return row[_unitPosition].Length > 0 ? cell with { Text = $"{cell.Text} {row[_unitPosition]}" } : cell;
    }

    /// <summary>Returns null if the cell is no length of time.</summary>
    /// <param name="assumedUnit">The unit of a bare number, if none is stated.</param>
    public double? ParseSeconds(Cell cell, TimeUnit assumedUnit)
    {
        var seconds = Durations.ParseSeconds(_marks.Normalize(cell) ?? "", StatedUnit ?? assumedUnit);
        return seconds is >= -FileLimits.MaxNumber and <= FileLimits.MaxNumber ? seconds : null;
    }

    /// <summary>Says why a cell could not be read.</summary>
    public string DescribeError(Cell cell, string expected)
    {
        if (_marks.Normalize(cell) is null)
        {
            return _marks.DescribeDoubt(cell);
        }

        var message = $"expected {expected}, but found {SafeText.Quote(cell.Text)}";
        return Durations.DescribeDoubt(cell.Text) is { } doubt ? $"{message}; {doubt}" : message;
    }

    /// <summary>Says how ambiguous numbers and an unknown unit were read. Call it after the rows have been read.</summary>
    public void ReportAssumptions(FaultList faults)
    {
        _marks.Report(_column.Name, faults, notes: null);
        var bareNumbers = _table.CellsOf(_position).Where(cell => Numbers.Parse(cell.Text) is not null);
        if (StatedUnit is null && Heading.Bracketed is { } text && bareNumbers.Any())
        {
            var message = $"{SafeText.Quote(text)} is no known unit of time, and is ignored; {_column.Role.UnitFlag} gives the unit";
            faults.AddWarning(_table.HeaderLine, _column.Name, message);
        }
    }

    /// <summary>Finds the unit in a title such as "Durations in ms".</summary>
    private TimeUnit? FindUnitInTitles()
    {
        var name = Heading.Words.LastOrDefault("");
        var units =
            from title in _table.Titles
            let words = Heading.SplitWords(title.Text).Where(word => word is not ("IN" or "ARE")).ToList()
            from pair in words.Zip(words.Skip(1))
            where pair.First == name || pair.First == $"{name}S"
            select TimeUnit.Parse(pair.Second);
        return units.FirstOrDefault(unit => unit is not null);
    }

    /// <summary>Returns the column that follows this one if it is named as a unit and holds units of time, and otherwise -1.</summary>
    private int FindUnitColumn()
    {
        var next = _position + 1;
        var isNamedAsUnit = next < _table.Header.Length && _table.Header[next].Words.Any(SpeedWords.NamesUnit);
        return isNamedAsUnit && _table.TakeSample().Exists(row => TimeUnit.Parse(row[next]) is not null) ? next : -1;
    }
}
