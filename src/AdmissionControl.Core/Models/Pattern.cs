using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>One way to serve a request, such as a path through a network.</summary>
/// <param name="Uses">The units that one lease takes. Each pool appears at most once.</param>
/// <param name="HoldingSeconds">The mean time for which a lease is held.</param>
public sealed record Pattern(string Name, ImmutableArray<PoolUnits> Uses, double HoldingSeconds, CongestionCost? Congestion = null);
