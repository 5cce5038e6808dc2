using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>What a server counted for one request type during a period. See <see cref="TypeTraffic"/>.</summary>
/// <param name="Seconds">The length of the period.</param>
/// <param name="Ended">The number of leases that ended.</param>
/// <param name="LeaseSeconds">The total time for which leases were held.</param>
public readonly record struct Observed(double Seconds, long Arrivals, long Ended, double LeaseSeconds)
{
    /// <summary>Subtracts earlier totals from these. If the counters were reset in between, these totals are returned unchanged.</summary>
    public Observed Since(Observed earlier)
    {
        var wasReset = earlier.Seconds > Seconds || earlier.Arrivals > Arrivals || earlier.Ended > Ended;
        if (wasReset)
        {
            return this;
        }

        return new Observed(
            Seconds - earlier.Seconds,
            Arrivals - earlier.Arrivals,
            Ended - earlier.Ended,
            Math.Max(0, LeaseSeconds - earlier.LeaseSeconds));
    }
}
