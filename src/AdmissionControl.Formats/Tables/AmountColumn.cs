using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>
/// Reads the capacities, demands or bandwidths of one column. A cell's own unit counts first, and then that of its column.
/// </summary>
internal sealed partial class AmountColumn
{
    private readonly InputTable _table;
    private readonly int _column;
    private readonly ColumnRole _role;
    private readonly ColumnUnit _unit;
    private readonly int _unitColumn;
    private readonly DecimalMarks _marks;
    private readonly SpeedDoubts _doubts;

    /// <param name="unitByFormat">The unit that the file's format gives this column, if it gives one.</param>
    public AmountColumn(InputTable table, int column, ColumnRole role, TableOptions options, ColumnUnit? unitByFormat = null)
        : this(table, column, role, options, unitByFormat, table.CellsOf(column))
    {
        if (!_unit.IsChosen && unitByFormat is null)
        {
            _unitColumn = UnitColumns.Find(table, table.TakeSample(), column);
        }
    }

    private AmountColumn(
        InputTable table, int column, ColumnRole role, TableOptions options, ColumnUnit? unitByFormat, IEnumerable<Cell> cells)
    {
        _table = table;
        _column = column;
        _role = role;
        _unit = ColumnUnit.Find(table, Heading, role, options, unitByFormat);
        _unitColumn = -1;
        _doubts = role == ColumnRole.Capacity ? SpeedDoubts.ForCapacities() : new SpeedDoubts();
        _marks = new DecimalMarks(cells, options)
        {
            AssumedMark = table.IsPointByRule ? '.' : null,
            IsLineRate = role == ColumnRole.Capacity ? IsLineRate : null,
        };
    }

    public Heading Heading => _table.Header[_column];

    /// <summary>Reads the cells of a matrix, which are all of one kind and so count as one column. Its corner may state the unit.</summary>
    public static AmountColumn ForMatrix(InputTable table, int cornerColumn, IEnumerable<Cell> cells, TableOptions options) =>
        new(table, cornerColumn, ColumnRole.Demand, options, unitByFormat: null, cells);

    /// <summary>Returns a row's amount, or null if it has none or it is faulty. It reports nothing.</summary>
    public Amount? TryRead(TableRow row) => Parse(row, _column).Amount;

    public bool HasValue(TableRow row) => !Placeholders.IsNoValue(row[_column]);

    public string GetText(TableRow row) => row[_column];

    /// <summary>Returns a row's amount. A doubtful one gets a warning. A fault is reported, and then the result is null.</summary>
    public Amount? Read(TableRow row, FaultList faults) => Read(row, _column, faults);

    /// <summary>Reads one cell of a matrix.</summary>
    public Amount? Read(TableRow row, int column, FaultList faults)
    {
        var (amount, fault) = Parse(row, column);
        if (fault is { } problem)
        {
            // A fault of the heading or a title is the same for every row.
            var key = problem == _unit.Problem ? Heading.Text : _table.Header[column].Text;
            faults.AddErrorOnce(problem.Line, SafeText.Shorten(key), problem.Text);
        }

        // A trace refuses text that is more than one speed, and a warning would only contradict that error.
        if (amount?.Reading is { } reading && (reading.IsExact || _role != ColumnRole.Bandwidth))
        {
            _doubts.Warn(amount, _table.Header[column], row, faults);
        }

        return amount;
    }

    /// <summary>Says how ambiguous numbers and an unknown unit were read. Call it after the rows have been read.</summary>
    public void ReportAssumptions(FaultList faults, ImportNotes? notes)
    {
        _marks.Report(Heading.Text, faults, notes);
        if (_unit is { Unit: null, Problem: null } && _unitColumn < 0 && Heading.Bracketed is { } text)
        {
            var message = $"{SafeText.Quote(text)} is no known unit of speed, and is ignored; {_role.UnitFlag} gives the unit";
            faults.AddWarning(_table.HeaderLine, SafeText.Shorten(Heading.Text), message);
        }
    }

    /// <summary>Says what unit the numbers were read in, for the report.</summary>
    /// <param name="hadBareNumber">Whether some cell had no unit of its own.</param>
    public string DescribeUnit(bool hadBareNumber)
    {
        if (!hadBareNumber)
        {
            return ", in the units of its values";
        }

        if (_unitColumn >= 0)
        {
            return $", in the units of {_table.Header[_unitColumn].Quoted}";
        }

        return _unit.Unit is null ? ", with no unit" : $", in {SafeText.Escape(_unit.Unit.Text)} {_unit.Source}";
    }

    private static Result Fail(Cell cell, string message) => new(Amount: null, cell with { Text = message });

    private static Result Unreadable(Cell cell) => Fail(cell, $"expected {Speed.Expected}, but found {SafeText.Quote(cell.Text)}");

    /// <summary>Reads a number, or a bundle with no unit such as "2 x 10".</summary>
    private static (decimal? Number, SpeedReading? Reading) ParseBare(string text)
    {
        if (Numbers.ParseDecimal(text) is { } number)
        {
            return (number, null);
        }

        if (BareBundle().IsMatch(text) && SpeedParser.Parse(text.Replace("+", " bit/s +") + " bit/s") is { IsExact: true } bundle)
        {
            return (bundle.BitsPerSecond, bundle);
        }

        return (null, null);
    }

    [GeneratedRegex(@"\A[<≤]?[0-9.\sx×*+]{1,60}\z", RegexOptions.IgnoreCase)]
    private static partial Regex BareBundle();

    [GeneratedRegex(@"\A[0-9]+E1\z")]
    private static partial Regex CountOfE1Lines();

    private Result Parse(TableRow row, int column)
    {
        var cell = row.GetCell(column);
        if (_marks.Normalize(cell) is not { } text)
        {
            return Fail(cell, _marks.DescribeDoubt(cell));
        }

        if (CountOfE1Lines().IsMatch(text))
        {
            return Fail(cell, $"{SafeText.Quote(text)} may be E1 lines or a number; write {text[..^2]} x E1 or {text[..^2]}0");
        }

        var (number, bundle) = ParseBare(text);
        if (number is null)
        {
            return ParseWithOwnUnit(cell, text);
        }

        var (unit, problem) = FindUnitOfRow(row);
        if (problem is not null)
        {
            return new Result(Amount: null, problem);
        }

        if (Amount.From(number.Value, unit) is not { } amount)
        {
            return Unreadable(cell);
        }

        return new Result(amount with { SourceText = bundle is null ? null : cell.Text, Reading = bundle }, Fault: null);
    }

    private Result ParseWithOwnUnit(Cell cell, string text)
    {
        var acceptBytes = _unit is { IsChosen: true, Unit.Kind: UnitKind.Bytes };
        if (SpeedParser.Parse(text, acceptBytes) is { } reading && Amount.From(reading, cell.Text) is { } amount)
        {
            return new Result(amount, Fault: null);
        }

        if (SpeedParser.FindRefusedUnit(text) is { } unit)
        {
            return Fail(
                cell, $"expected {Speed.Expected}, but found {SafeText.Quote(cell.Text)}: {ColumnUnit.DescribeRefusal(unit, _role)}");
        }

        return Unreadable(cell);
    }

    private (SpeedUnit? Unit, Cell? Problem) FindUnitOfRow(TableRow row)
    {
        var cell = row.GetCell(_unitColumn);
        if (Placeholders.IsNoValue(cell.Text))
        {
            if (_unitColumn >= 0 && _unit is { Unit: null, Problem: null } && !_table.IsPointByRule)
            {
                return (null, cell with { Text = $"this row has no unit under {_table.Header[_unitColumn].Quoted}" });
            }

            return (_unit.Unit, _unit.Problem);
        }

        if (SpeedUnit.Parse(cell.Text) is not { } unit)
        {
            return (null, cell with { Text = $"expected {SpeedUnit.Expected} beside it, but found {SafeText.Quote(cell.Text)}" });
        }

        if (unit.Kind != UnitKind.Bits)
        {
            return (null, cell with { Text = ColumnUnit.DescribeRefusal(unit, _role) });
        }

        if (Heading.Unit is { } headingUnit && headingUnit.BitsPerSecond != unit.BitsPerSecond)
        {
            var units = $"this row's unit is {SafeText.Quote(unit.Text)}, but the heading's is {SafeText.Quote(headingUnit.Text)}";
            return (null, cell with { Text = $"{units}; remove one, or give the unit of all rows with {_role.UnitFlag}" });
        }

        return (unit, null);
    }

    private bool IsLineRate(Cell cell)
    {
        if (Numbers.ParseDecimal(cell.Text) is { } number)
        {
            return _unitColumn < 0 && _unit.Unit is { } unit && LineRates.IsKnown(number * unit.BitsPerSecond);
        }

        return SpeedParser.Parse(cell.Text) is { } reading && LineRates.IsKnown(reading.BitsPerSecond);
    }

    /// <param name="Fault">The line and the message of the fault, if there is no amount.</param>
    private readonly record struct Result(Amount? Amount, Cell? Fault);
}
