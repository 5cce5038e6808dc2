namespace AdmissionControl.Planning;

/// <summary>What a server counted for one class of requests by their ends during a period.</summary>
/// <param name="Seconds">The length of the period.</param>
/// <param name="Arrivals">All its requests, including those that had no path.</param>
/// <param name="EndedUnits">The sum of the bandwidths of the leases that ended.</param>
/// <param name="UnitSeconds">Bandwidth times the time held, over all leases.</param>
/// <param name="Sizes">The requests that had a path, by the start of the range that their bandwidth lies in.</param>
/// <param name="Demands">The same requests, by their ends.</param>
internal sealed record ObservedClass(
    double Seconds,
    long Arrivals,
    double EndedUnits,
    double UnitSeconds,
    Dictionary<long, ObservedRequests> Sizes,
    Dictionary<(string From, string To), ObservedRequests> Demands)
{
    /// <summary>Subtracts earlier totals from these. If the counters were reset in between, these totals are returned unchanged.</summary>
    public ObservedClass Since(ObservedClass? earlier)
    {
        if (earlier is null || earlier.Seconds > Seconds || earlier.Arrivals > Arrivals)
        {
            return this;
        }

        return new ObservedClass(
            Seconds - earlier.Seconds,
            Arrivals - earlier.Arrivals,
            Math.Max(0, EndedUnits - earlier.EndedUnits),
            Math.Max(0, UnitSeconds - earlier.UnitSeconds),
            Subtract(Sizes, earlier.Sizes),
            Subtract(Demands, earlier.Demands));
    }

    private static Dictionary<TKey, ObservedRequests> Subtract<TKey>(
        Dictionary<TKey, ObservedRequests> later, Dictionary<TKey, ObservedRequests> earlier)
        where TKey : notnull
    {
        Dictionary<TKey, ObservedRequests> difference = [];
        foreach (var (key, total) in later)
        {
            var before = earlier.GetValueOrDefault(key);
            if (total.Arrivals > before.Arrivals && total.Units > before.Units)
            {
                difference.Add(key, new ObservedRequests(total.Arrivals - before.Arrivals, total.Units - before.Units));
            }
        }

        return difference;
    }
}

/// <summary>A number of requests, and the sum of their bandwidths.</summary>
internal readonly record struct ObservedRequests(long Arrivals, double Units);
