namespace AdmissionControl.Planning;

/// <summary>The state of a simulated network at one moment, in as much detail as prices depend on.</summary>
/// <param name="FreeCells">The free cells of each pool.</param>
/// <param name="Leases">The live leases of each pattern. It is empty if no pattern has a congestion cost.</param>
internal readonly record struct OccupancySnapshot(short[] FreeCells, int[] Leases);
