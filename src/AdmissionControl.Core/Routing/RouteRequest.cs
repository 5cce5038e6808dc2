namespace AdmissionControl.Core;

/// <summary>A request by its ends, with its names resolved against one model.</summary>
/// <param name="Source">A position in <see cref="RoutingGraph.Nodes"/>.</param>
/// <param name="Target">Another position in <see cref="RoutingGraph.Nodes"/>.</param>
/// <param name="Bandwidth">At least 1.</param>
/// <param name="Class">A position in <see cref="Routing.Classes"/>.</param>
internal readonly record struct RouteRequest(int Source, int Target, long Bandwidth, int Class)
{
    /// <summary>The most arcs that the path may have, or null for any number.</summary>
    public int? MaxHops { get; init; }

    /// <summary>The most that the latencies of the path's pools may add up to, or null for no limit.</summary>
    public long? MaxLatencyNs { get; init; }

    /// <summary>Positions in <see cref="RoutingGraph.Links"/> that the path must not use.</summary>
    public ReadOnlyMemory<int> AvoidLinks { get; init; }

    /// <summary>Positions in <see cref="RoutingGraph.Nodes"/> that the path must not visit. Neither end may be among them.</summary>
    public ReadOnlyMemory<int> AvoidNodes { get; init; }

    /// <summary>Whether it also needs the way back, over the same links.</summary>
    public bool IsBidirectional { get; init; }

    /// <summary>Whether it also needs a second path, which shares no link or risk group with the first.</summary>
    public bool HasBackup { get; init; }

    /// <summary>The positions in <see cref="RoutingGraph.Arcs"/> of a simple path between the ends, or null to search.</summary>
    public int[]? Path { get; init; }

    /// <summary>Whether it needs the <see cref="FlowRouter"/>. The <see cref="Router"/> ignores the three properties above.</summary>
    public bool NeedsFlowRouter => IsBidirectional || HasBackup || Path is not null;

    /// <summary>Whether a path is within the limits on hops and latency.</summary>
    public bool AllowsLengthOf(int[] arcs, RoutingGraph graph)
    {
        if (arcs.Length > MaxHops)
        {
            return false;
        }

        return MaxLatencyNs is null || arcs.Sum(arc => graph.Arcs[arc].LatencyNs) <= MaxLatencyNs;
    }

    /// <summary>Whether an arc is on a link to avoid, or enters a node to avoid. A search uses <see cref="Exclusions"/> instead.</summary>
    public bool Avoids(GraphArc arc) => AvoidLinks.Span.Contains(arc.Link) || AvoidNodes.Span.Contains(arc.To);
}
