namespace AdmissionControl.Formats;

/// <summary>
/// All the traffic from one site to another: the sum of the demands between them. It is a flow in the sense of a multi-commodity flow
/// problem, and not the single connection that a lease admits.
/// </summary>
internal sealed record Flow(SitePair Ends, double Traffic)
{
    public int MaxHops { get; init; } = int.MaxValue;

    /// <summary>The paths that the file gives, each as a list of link ids.</summary>
    public List<string[]> FilePaths { get; init; } = [];

    /// <summary>
    /// The paths that <see cref="FlowRouter"/> chose for each service class, by its position. A path is a list of sites. Classes that have
    /// the same paths share one list, and a class that is too wide for every path has an empty one.
    /// </summary>
    public List<int[]>[] PathsByClass { get; init; } = [];
}
