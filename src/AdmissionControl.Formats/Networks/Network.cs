namespace AdmissionControl.Formats;

/// <summary>A network exactly as its file describes it, before any name is resolved or any link is merged.</summary>
/// <param name="Format">The name of the file's format, for the import report.</param>
internal sealed record Network(string Format)
{
    public List<Site> Sites { get; } = [];

    public List<Link> Links { get; } = [];

    public List<Demand> Demands { get; } = [];
}
