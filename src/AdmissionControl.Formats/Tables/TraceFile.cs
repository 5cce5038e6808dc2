using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a trace: recorded requests as CSV, each with a time, a duration, and a request type or its ends.</summary>
public static class TraceFile
{
    /// <summary>Reads the requests and sorts them by time. Every name in them must be one of the model's.</summary>
    public static ReadResult<List<TracedRequest>> Read(SourceFile file, Model model)
    {
        var faults = new FaultList(file.Name);
        if (OpenTable(file, model, faults) is not { } table)
        {
            return faults.ToResult<List<TracedRequest>>(null);
        }

        var requests = new TraceReader(table, model, faults).ReadRequests();
        if (requests.Count == 0 && !faults.HasErrors)
        {
            faults.AddFileError("there are no requests below the header");
        }

        return faults.ToResult(requests.OrderBy(request => request.Seconds).ToList());
    }

    /// <summary>Opens a table that has the columns of a kind of request that the model serves.</summary>
    private static CsvTable? OpenTable(SourceFile file, Model model, FaultList faults)
    {
        if (model.RequestTypes.IsEmpty)
        {
            return CsvTable.Open(file, faults, TraceReader.RoutedColumns);
        }

        if (model.Graph.IsEmpty)
        {
            return CsvTable.Open(file, faults, TraceReader.Columns);
        }

        if ((TryOpen(file, TraceReader.RoutedColumns) ?? TryOpen(file, TraceReader.Columns)) is { } table)
        {
            return table;
        }

        // The table is of neither kind, so report what is missing from the kind that it seems meant to be.
        var seemsRouted = TracedRouteReader.Columns.Any(column => TryOpen(file, column) is not null);
        return CsvTable.Open(file, faults, seemsRouted ? TraceReader.RoutedColumns : TraceReader.Columns);
    }

    private static CsvTable? TryOpen(SourceFile file, params CsvColumn[] columns) => CsvTable.Open(file, new FaultList(file.Name), columns);
}
