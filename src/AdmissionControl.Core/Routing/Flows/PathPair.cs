namespace AdmissionControl.Core;

/// <summary>Two paths between the same nodes, as positions in <see cref="RoutingGraph.Arcs"/>.</summary>
internal sealed record PathPair(int[] Main, int[] Backup);
