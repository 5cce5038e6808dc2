namespace AdmissionControl.Core;

/// <summary>One direction in which a pool can be crossed. A two-way pool has two arcs.</summary>
/// <param name="Pool">A position in <see cref="Model.Pools"/>.</param>
/// <param name="From">A position in <see cref="RoutingGraph.Nodes"/>.</param>
/// <param name="Link">A position in <see cref="RoutingGraph.Links"/>.</param>
internal readonly record struct GraphArc(int Pool, int From, int To, int Link, long LatencyNs)
{
    /// <summary>A number that no other arc has, below twice the number of pools. It lets a table hold something for each arc.</summary>
    public int DirectedPool => (2 * Pool) + (From < To ? 0 : 1);
}
