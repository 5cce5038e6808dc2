using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the rows of a trace. A faulty cell is reported and read as zero, so that the other cells are still checked.</summary>
internal sealed class TraceReader(InputTable table, Model model, TableOptions options, FaultList faults)
{
    private readonly NameIndex _typeNames = new(model.RequestTypes.Select(type => type.Name));
    private readonly int _typePosition = TraceColumn.RequestType.FindIn(table.Header, options);
    private readonly ArrivalTimes _times = new(table, options, faults);
    private readonly DurationColumn _durations = new(table, TraceColumn.Duration, options);
    private readonly TracedRouteReader? _routes = TracedRouteReader.Create(table, model, options, faults);

    /// <summary>The columns that a table of typed requests must have.</summary>
    public static TraceColumn[] Columns => [TraceColumn.Time, TraceColumn.RequestType, TraceColumn.Duration];

    /// <summary>The columns that a table of requests by their ends must have.</summary>
    public static TraceColumn[] RoutedColumns => [TraceColumn.Time, .. TracedRouteReader.Columns, TraceColumn.Duration];

    /// <summary>Returns the requests in file order.</summary>
    public List<TracedRequest> ReadRequests()
    {
        // The first column may hold ids such as #17.
        var isFirstColumnRead = RoutedColumns.Concat(Columns).Any(column => column.FindIn(table.Header, options) == 0);
        var hasHashIds = !isFirstColumnRead && table.Rows.All(row => row.LooksLikeComment);

        List<TracedRequest> requests = [];
        List<int> leftOutLines = [];
        foreach (var row in table.ReadRows(faults))
        {
            if (IsRequest(row, hasHashIds))
            {
                requests.Add(ReadRequest(row));
            }
            else
            {
                leftOutLines.Add(row.Line);
            }
        }

        if (leftOutLines.Count > 0)
        {
            faults.AddWarning(
                leftOutLines[0], key: "", $"left out comments and totals ({leftOutLines.Count:N0}), of which this is the first");
        }

        _times.ReportAssumptions();
        _durations.ReportAssumptions(faults);
        _routes?.ReportAssumptions();
        return requests;
    }

    private bool IsRequest(TableRow row, bool hasHashIds)
    {
        var first = row.FilledTexts.First();
        var looksLikeOther = (row.LooksLikeComment && !hasHashIds) || (!char.IsAsciiDigit(first[0]) && RowSorter.IsTotalLabel(first));
        return !looksLikeOther || _typeNames.HasExactly(first) || model.Graph.FindNode(first) >= 0 || model.Routing.FindClass(first) >= 0;
    }

    private TracedRequest ReadRequest(TableRow row)
    {
        var seconds = _times.Read(row);

        // In a table with the columns of both kinds, a row that names a request type is of that type.
        var hasType = row[_typePosition].Length > 0 && !model.RequestTypes.IsEmpty;
        if (_routes is null || hasType)
        {
            return new TracedRequest(seconds, ReadRequestType(row), ReadDuration(row));
        }

        var route = _routes.Read(row);
        return new TracedRequest(seconds, RequestType: -1, ReadDuration(row)) { Route = route };
    }

    private int ReadRequestType(TableRow row)
    {
        var name = row[_typePosition];
        if (_typeNames.Find(name) is { } requestType)
        {
            return requestType;
        }

        var suggestion = faults.Suggest(name, _typeNames.Names);
        faults.AddError(row.Line, TraceColumn.RequestType.Name, $"the plan has no request type {SafeText.Quote(name)}{suggestion}");
        return 0;
    }

    private double ReadDuration(TableRow row)
    {
        var cell = _durations.GetCell(row);
        if (_durations.ParseSeconds(cell, TimeUnit.Second) is { } seconds && seconds >= 0)
        {
            return seconds;
        }

        faults.AddError(row.Line, TraceColumn.Duration.Name, _durations.DescribeError(cell, $"{Durations.Expected}, or 1h30m or 01:30:00"));
        return 0;
    }
}
