namespace AdmissionControl.Formats;

/// <summary>A network exactly as its file describes it, before any name is resolved or any link is merged.</summary>
/// <param name="Format">The name of the file's format, for the import report.</param>
internal sealed record Network(string Format)
{
    public List<Site> Sites { get; } = [];

    public List<Link> Links { get; } = [];

    public List<Demand> Demands { get; } = [];

    /// <summary>Says what was read from which column and in what unit, for the import report.</summary>
    public List<string> ColumnsRead { get; } = [];

    /// <summary>Where else the capacities may be, for the error that some are missing. It is empty or a whole sentence.</summary>
    public string CapacityHint { get; set; } = "";
}
