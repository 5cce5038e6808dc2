namespace AdmissionControl.Formats;

/// <summary>Rows that may hold a table: a sheet of a workbook, or a CSV file as one delimiter splits it.</summary>
/// <param name="Rows">The rows that are not empty. Those of a CSV file are parsed again each time that they are enumerated.</param>
internal sealed record Sheet(IEnumerable<TableRow> Rows)
{
    /// <summary>Null for CSV.</summary>
    public string? Name { get; init; }

    /// <summary>Null for a workbook.</summary>
    public string? Delimiter { get; init; }
}
