using System.Globalization;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the rows of a trace. A faulty cell is reported and read as zero, so that the other cells are still checked.</summary>
internal sealed class TraceReader(CsvTable table, Model model, FaultList faults)
{
    private static readonly CsvColumn TimeColumn = new("time", "timestamp");
    private static readonly CsvColumn TypeColumn = new("request type", "type");
    private static readonly CsvColumn DurationColumn = new("duration", "holding time");
    private static readonly string[] DateFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"];

    private readonly Dictionary<string, int> _typeByName =
        model.RequestTypes.Index().ToDictionary(type => type.Item.Name, type => type.Index);

    // Whether times are dates or numbers of seconds. The first valid time decides for the whole file.
    private bool? _usesDates;

    /// <summary>The columns that a table of typed requests must have.</summary>
    public static CsvColumn[] Columns => [TimeColumn, TypeColumn, DurationColumn];

    /// <summary>The columns that a table of requests by their ends must have.</summary>
    public static CsvColumn[] RoutedColumns => [TimeColumn, .. TracedRouteReader.Columns, DurationColumn];

    /// <summary>Returns the requests in file order.</summary>
    public List<TracedRequest> ReadRequests()
    {
        var timePosition = TimeColumn.FindIn(table.Header);
        var typePosition = TypeColumn.FindIn(table.Header);
        var durationPosition = DurationColumn.FindIn(table.Header);

        var routes = new TracedRouteReader(table, model, faults);
        List<TracedRequest> requests = [];
        foreach (var row in table.ReadRows(faults))
        {
            var seconds = ReadTime(row[timePosition], row.Line);

            // In a table with the columns of both kinds, a row that names a request type is of that type.
            var hasType = typePosition >= 0 && row[typePosition].Length > 0 && !model.RequestTypes.IsEmpty;
            var isRouted = routes.IsUsable && !hasType;
            var requestType = isRouted ? -1 : ReadRequestType(row[typePosition], row.Line);
            RouteRequest? route = isRouted ? routes.Read(row) : null;
            var duration = ReadDuration(row[durationPosition], row.Line);
            requests.Add(new TracedRequest(seconds, requestType, duration) { Route = route });
        }

        return requests;
    }

    /// <summary>Returns the seconds since the Unix epoch, or null. A date with no time zone is taken as UTC.</summary>
    private static double? ParseDate(string cell)
    {
        if (!DateTimeOffset.TryParseExact(cell, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            return null;
        }

        return (date - DateTimeOffset.UnixEpoch).TotalSeconds;
    }

    private double? ParseSeconds(string cell)
    {
        var text = table.NumberFormat.Normalize(cell);
        if (Durations.TryParseSeconds(text, out var seconds) && Math.Abs(seconds) <= FileLimits.MaxNumber)
        {
            return seconds;
        }

        return null;
    }

    private double ReadTime(string cell, int line)
    {
        var date = ParseDate(cell);
        var isDate = date is not null;
        if ((date ?? ParseSeconds(cell)) is { } seconds)
        {
            _usesDates ??= isDate;
            if (_usesDates == isDate)
            {
                return seconds;
            }
        }

        faults.AddError(line, TimeColumn.Name, CsvNumberFormat.DescribeError(DescribeExpectedTime(), cell));
        return 0;
    }

    private string DescribeExpectedTime()
    {
        if (_usesDates is null)
        {
            return "seconds, or a time such as 2030-01-31T12:00:00Z";
        }

        if (_usesDates.Value)
        {
            return "a date and time, as above";
        }

        return "seconds, as above";
    }

    private int ReadRequestType(string cell, int line)
    {
        if (_typeByName.TryGetValue(cell, out var requestType))
        {
            return requestType;
        }

        var suggestion = faults.Suggest(cell, _typeByName.Keys);
        faults.AddError(line, TypeColumn.Name, $"the plan has no request type {SafeText.Quote(cell)}{suggestion}");
        return 0;
    }

    private double ReadDuration(string cell, int line)
    {
        if (ParseSeconds(cell) is { } seconds && seconds >= 0)
        {
            return seconds;
        }

        faults.AddError(line, DurationColumn.Name, CsvNumberFormat.DescribeError(Durations.Expected, cell));
        return 0;
    }
}
