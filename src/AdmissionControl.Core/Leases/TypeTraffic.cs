namespace AdmissionControl.Core;

/// <summary>The traffic of one request type since it was first served, with its decisions counted by reason.</summary>
/// <param name="Seconds">How long the type has been measured.</param>
/// <param name="Ended">
/// The leases that were released or expired. Revoked leases are left out, because they say nothing of how long a lease would stay.
/// </param>
/// <param name="LeaseSeconds">
/// The total time for which leases were held, including those still live. Divided by <paramref name="Ended"/>, it estimates the
/// type's holding time. A pattern with its own holding time is weighted by the ratio of the type's holding time to its own.
/// </param>
public record struct TypeTraffic(
    string Name,
    double Seconds,
    long Admitted,
    long Full,
    long KeptForOthers,
    long NotWorthIt,
    long Ended,
    double LeaseSeconds)
{
    public readonly long Arrivals => Admitted + Full + KeptForOthers + NotWorthIt;

    /// <summary>The traffic between an earlier reading and this one. If the counts restarted in between, it is this reading.</summary>
    public readonly TypeTraffic Since(TypeTraffic earlier)
    {
        var countsRestarted = earlier.Seconds > Seconds || earlier.Arrivals > Arrivals;
        if (countsRestarted)
        {
            return this;
        }

        return new TypeTraffic(
            Name,
            Seconds - earlier.Seconds,
            Admitted - earlier.Admitted,
            Full - earlier.Full,
            KeptForOthers - earlier.KeptForOthers,
            NotWorthIt - earlier.NotWorthIt,
            Ended - earlier.Ended,
            LeaseSeconds - earlier.LeaseSeconds);
    }
}
