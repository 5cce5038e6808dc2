namespace AdmissionControl.Formats;

/// <summary>One direction between two neighbouring sites. Except in a graph, it stands for all the links between them.</summary>
/// <param name="Capacity">The sum of the links' capacities, rounded down.</param>
/// <param name="Metric">The lowest metric of the links, or null if none has one.</param>
/// <param name="Distance">The lowest length of the links, or else the distance between the sites, if that is known.</param>
internal sealed record Arc(SitePair Ends, long Capacity, double? Metric, double? Distance);
