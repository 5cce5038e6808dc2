namespace AdmissionControl.Formats;

/// <summary>Traffic from one site to another, as a file lists it.</summary>
internal sealed record Demand(int Line, string From, string To, Speed Traffic)
{
    public int MaxHops { get; init; } = int.MaxValue;

    /// <summary>The paths that the file allows for this demand. Each is a list of link ids.</summary>
    public List<string[]> Paths { get; init; } = [];
}
