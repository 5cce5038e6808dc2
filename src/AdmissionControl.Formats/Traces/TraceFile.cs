using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a trace: recorded requests in CSV or a workbook, each with a time, a duration, and a request type or its ends.</summary>
public static class TraceFile
{
    /// <summary>Reads the requests and sorts them by time. Every name in them must be one of the model's.</summary>
    public static ReadResult<List<TracedRequest>> Read(SourceFile file, Model model) => Read(file, model, TableOptions.None);

    internal static ReadResult<List<TracedRequest>> Read(SourceFile file, Model model, TableOptions options)
    {
        var faults = new FaultList(file.Name);
        try
        {
            return faults.ToResult(ReadRequests(file, model, options, faults));
        }
        catch (SyntaxException error)
        {
            faults.AddError(error.Line, key: "", error.Message);
            return faults.ToResult<List<TracedRequest>>(null);
        }
    }

    private static List<TracedRequest>? ReadRequests(SourceFile file, Model model, TableOptions options, FaultList faults)
    {
        if (Open(Gzip.Unpack(file.Bytes), options, faults) is not { } tables)
        {
            return null;
        }

        var table = FindTable(tables, ListKinds(model), options);
        var requests = new TraceReader(table, model, options, faults).ReadRequests();
        if (requests.Count == 0 && !faults.HasErrors)
        {
            faults.AddFileError("there are no requests below the header");
        }

        // Most traces are in order already, and sorting would copy them twice.
        var isSorted = requests.Zip(requests.Skip(1)).All(pair => pair.First.Seconds <= pair.Second.Seconds);
        return isSorted ? requests : [.. requests.OrderBy(request => request.Seconds)];
    }

    private static TableFile? Open(ReadOnlyMemory<byte> bytes, TableOptions options, FaultList faults)
    {
        if (WorkbookReader.MayBeWorkbook(bytes.Span))
        {
            return TableFile.FromWorkbook(bytes, options);
        }

        return TextDecoder.Decode(bytes.Span, faults) is { } text ? TableFile.FromCsv(text, options) : null;
    }

    /// <summary>Returns the columns of each kind of request that the model serves.</summary>
    private static List<TraceColumn[]> ListKinds(Model model)
    {
        if (model.RequestTypes.IsEmpty)
        {
            return [TraceReader.RoutedColumns];
        }

        return model.Graph.IsEmpty ? [TraceReader.Columns] : [TraceReader.Columns, TraceReader.RoutedColumns];
    }

    /// <exception cref="SyntaxException">No header has all the columns of one kind.</exception>
    private static InputTable FindTable(TableFile tables, List<TraceColumn[]> kinds, TableOptions options)
    {
        var table = tables.Find(header => kinds.Exists(columns => CountFound(columns, header) == columns.Length) ? 1 : 0)
            ?? tables.Find(header => kinds.Max(columns => CountFound(columns, header)));
        if (table is null)
        {
            var expected = string.Join(", ", kinds[0].Select(column => column.Name));
            throw new SyntaxException(line: 0, $"expected a header row with the columns {expected}");
        }

        table.CheckNamed(options, options.Columns.Keys);
        if (kinds.Exists(columns => CountFound(columns, table.Header) == columns.Length))
        {
            return table;
        }

        // The table is of neither kind, so report what is missing from the kind that it seems meant to be.
        var meant = kinds.MaxBy(columns => CountFound(columns, table.Header))!;
        var missing = Array.FindAll(meant, column => column.FindIn(table.Header, options) < 0);
        var names = string.Join(" or ", missing.Select(column => column.Name));
        var flags = string.Join(" and ", missing.Select(column => column.Role.ColumnFlag));
        throw new SyntaxException(table.HeaderLine, $"the header has no column for {names}; another heading can be named with {flags}");

        int CountFound(TraceColumn[] columns, Heading[] header) => columns.Count(column => column.FindIn(header, options) >= 0);
    }
}
