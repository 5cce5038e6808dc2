namespace AdmissionControl.Core;

/// <summary>The traffic of one class of requests by their ends since it was first served, with its decisions counted by reason.</summary>
/// <param name="Seconds">How long the class has been measured.</param>
/// <param name="Ended">
/// The leases that were released or expired. Revoked leases are left out, because they say nothing of how long a lease would stay.
/// </param>
/// <param name="EndedUnits">The sum of the bandwidths of those leases.</param>
/// <param name="UnitSeconds">
/// Bandwidth times the time held, over all leases, including those still live. Divided by <paramref name="EndedUnits"/>, it estimates
/// the holding time.
/// </param>
internal record struct ClassCounts(
    string Name,
    double Seconds,
    long Admitted,
    long Full,
    long KeptForOthers,
    long NoPath,
    long Ended,
    double EndedUnits,
    double UnitSeconds)
{
    public readonly long Arrivals => Admitted + Full + KeptForOthers + NoPath;
}

/// <summary>The arrivals of one class whose bandwidths lie in one of the <see cref="SizeRanges"/>.</summary>
/// <param name="MinBandwidth">The start of the range.</param>
/// <param name="Units">The sum of their bandwidths.</param>
internal readonly record struct SizeCounts(long MinBandwidth, long Arrivals, double Units);

/// <summary>The arrivals of one class from one node to another.</summary>
/// <param name="Units">The sum of their bandwidths.</param>
internal readonly record struct DemandCounts(string Source, string Target, long Arrivals, double Units);
