namespace AdmissionControl.Core;

/// <summary>One direction in which a pool can be crossed. A two-way pool has two arcs.</summary>
/// <param name="Pool">A position in <see cref="Model.Pools"/>.</param>
/// <param name="From">A position in <see cref="RoutingGraph.Nodes"/>.</param>
/// <param name="Link">A position in <see cref="RoutingGraph.Links"/>.</param>
internal readonly record struct GraphArc(int Pool, int From, int To, int Link, long LatencyNs);
