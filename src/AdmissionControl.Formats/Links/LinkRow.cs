namespace AdmissionControl.Formats;

/// <summary>A row or an edge whose ends are known, and whose other values are yet to be read.</summary>
internal sealed record LinkRow(TableRow Row, string From, string To)
{
    public bool IsOneWay { get; init; }
}
