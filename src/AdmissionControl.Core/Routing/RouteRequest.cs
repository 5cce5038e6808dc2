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
}
