namespace AdmissionControl.Formats;

/// <summary>Reads the times of a trace. All are dates, or all are numbers in one unit; the first valid one decides.</summary>
internal sealed class ArrivalTimes
{
    public const string OrderFlag = "--date-order";

    private const double SecondsInHalfDay = 12 * 3600;

    // Spreadsheets count days from 1900. These are the first days of 2000 and 2100.
    private const double MinSerialDate = 36_526;
    private const double MaxSerialDate = 73_051;

    // A count from 1970 in each of these units is this large from 1973 on. As seconds, the smallest would be in the year 5138.
    private static readonly (double From, TimeUnit Unit)[] EpochUnits =
        [(1e17, TimeUnit.Nanosecond), (1e14, TimeUnit.Microsecond), (1e11, TimeUnit.Millisecond)];

    private readonly DurationColumn _numbers;
    private readonly FaultList _faults;

    // The column of dates, if the column of times has only times of day. Otherwise it is -1.
    private readonly int _datePosition;
    private readonly Lazy<DateOrder?> _dateOrder;

    private bool? _usesDates;
    private TimeUnit? _assumedUnit;
    private double _previousSeconds;
    private bool _mayAllBeSerialDates = true;
    private Cell? _firstFraction;

    public ArrivalTimes(InputTable table, TableOptions options, FaultList faults)
    {
        _numbers = new DurationColumn(table, TraceColumn.Time, options);
        _faults = faults;
        var datePosition = Array.FindIndex(table.Header, heading => heading.Name is "DATE" or "STARTDATE");
        _datePosition = datePosition == TraceColumn.Time.FindIn(table.Header, options) ? -1 : datePosition;
        _dateOrder = new Lazy<DateOrder?>(() => options.DateOrder ?? FindDateOrder(table));
    }

    /// <summary>Returns a row's time in seconds. A faulty one is reported and read as zero.</summary>
    public double Read(TableRow row)
    {
        var cell = GetCell(row);
        var date = ParseDate(cell);
        if ((date ?? ReadNumber(cell)) is { } seconds)
        {
            _usesDates ??= date is not null;
            if (_usesDates == date is not null)
            {
                WarnIfPastMidnight(cell, seconds);
                _previousSeconds = seconds;
                return seconds;
            }
        }

        _faults.AddError(row.Line, TraceColumn.Time.Name, DescribeError(cell));
        return 0;
    }

    /// <summary>Says how doubtful times were read. Call it after the rows have been read.</summary>
    public void ReportAssumptions()
    {
        _numbers.ReportAssumptions(_faults);
        if (_mayAllBeSerialDates && _firstFraction is { } cell)
        {
            var advice = $"if it is a spreadsheet's count of days, give {ColumnRole.Time.UnitFlag} d";
            _faults.AddWarning(cell.Line, TraceColumn.Time.Name, $"{SafeText.Quote(cell.Text)} is read as seconds; {advice}");
        }
    }

    private static TimeUnit GuessUnit(double count) => Array.Find(EpochUnits, epoch => count >= epoch.From).Unit ?? TimeUnit.Second;

    private static bool IsTimeOfDay(string text) => text is [_, ':', ..] or [_, _, ':', ..];

    private Cell GetCell(TableRow row)
    {
        var cell = _numbers.GetCell(row);
        if (row[_datePosition].Length == 0 || !IsTimeOfDay(cell.Text))
        {
            return cell;
        }

        // A workbook gives a date the time of its midnight.
        var date = row[_datePosition].Replace("T00:00:00", "", StringComparison.Ordinal);
        return cell with { Text = $"{date} {cell.Text}" };
    }

    private void WarnIfPastMidnight(Cell cell, double seconds)
    {
        if (IsTimeOfDay(cell.Text) && _previousSeconds - seconds > SecondsInHalfDay)
        {
            var message = $"{SafeText.Quote(cell.Text)} is taken to be earlier on the same day; add dates if the trace passes midnight";
            _faults.AddWarning(cell.Line, TraceColumn.Time.Name, message);
        }
    }

    /// <summary>Returns the order that the column's dates show, or null if they show none or both.</summary>
    private DateOrder? FindDateOrder(InputTable table)
    {
        var orders = table.Rows.Select(row => Timestamps.FindOrder(GetCell(row).Text)).Where(order => order is not null);
        return orders.Distinct().Take(2).ToList() is [var only] ? only : null;
    }

    private double? ParseDate(Cell cell)
    {
        // Digits alone can be a date, as 20300131120000 is, but not in a column that has a unit or that started with numbers.
        if ((_usesDates == false || _numbers.StatedUnit is not null) && Numbers.Parse(cell.Text) is not null)
        {
            return null;
        }

        if (Timestamps.ParseSeconds(cell.Text, order: null) is { } seconds)
        {
            return seconds;
        }

        return Timestamps.NeedsOrder(cell.Text) ? Timestamps.ParseSeconds(cell.Text, _dateOrder.Value) : null;
    }

    private double? ReadNumber(Cell cell)
    {
        if (_numbers.StatedUnit is not null || Numbers.Parse(NumberMarks.Normalize(cell.Text, decimalMark: '.')) is not { } count)
        {
            return _numbers.ParseSeconds(cell, TimeUnit.Second);
        }

        _mayAllBeSerialDates &= count is >= MinSerialDate and < MaxSerialDate;
        if (!double.IsInteger(count))
        {
            _firstFraction ??= cell;
        }

        var unit = GuessUnit(count);
        if (_assumedUnit is null && unit != TimeUnit.Second)
        {
            var message = $"times as large as {SafeText.Quote(cell.Text)} are read as {unit.Name} since 1970";
            _faults.AddWarning(cell.Line, TraceColumn.Time.Name, $"{message}; {ColumnRole.Time.UnitFlag} gives their unit");
        }

        _assumedUnit ??= unit;
        return unit == _assumedUnit ? _numbers.ParseSeconds(cell, unit) : null;
    }

    private string DescribeError(Cell cell)
    {
        if (_usesDates != false && Timestamps.NeedsOrder(cell.Text))
        {
            return $"{SafeText.Quote(cell.Text)} may have its day or its month first, and its column does not show which; "
                + $"give {OrderFlag} dmy or {OrderFlag} mdy, or write dates as {Timestamps.Example}";
        }

        var expected = _usesDates switch
        {
            null => $"seconds, or a time in ISO 8601 such as {Timestamps.Example}",
            true => $"a date and time, as above, in ISO 8601 such as {Timestamps.Example}",
            false when _assumedUnit is not null && _assumedUnit != TimeUnit.Second => $"{_assumedUnit.Name} since 1970, as above",
            false => "seconds, as above",
        };
        var message = _numbers.DescribeError(cell, expected);
        var looksLikeDate = _usesDates != false && cell.Text.Contains(':', StringComparison.Ordinal) && !IsTimeOfDay(cell.Text);
        return looksLikeDate ? $"{message}; a year needs four digits, and a zone must be UTC or an offset such as +01:00" : message;
    }
}
