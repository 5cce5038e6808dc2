using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The part of a <see cref="SimulatedNetwork"/> that deals with requests by their ends: their arrivals and their leases.</summary>
/// <param name="drawArrival">Returns the next arrival each time it is called.</param>
internal sealed class SimulatedRoutes(Model model, Occupancy occupancy, Func<RouteArrival> drawArrival, IRoutePolicy policy)
{
    // The live leases, by the time at which each ends.
    private readonly PriorityQueue<RoutedLease, double> _departures = new();

    private RouteArrival _nextArrival = drawArrival();

    public double NextArrivalSeconds => _nextArrival.Seconds;

    /// <param name="otherNow">The other network's time, which is time zero here.</param>
    public void CopyLeasesFrom(SimulatedRoutes other, double otherNow)
    {
        foreach (var (lease, departureTime) in other._departures.UnorderedItems)
        {
            Hold(lease, departureTime - otherNow);
        }
    }

    /// <summary>Counts the time for which the leases that are already live will hold their units in a period.</summary>
    public void CountLiveLeases(RouteStatistics statistics, double startTime, double endTime)
    {
        foreach (var (lease, departureTime) in _departures.UnorderedItems)
        {
            CountHolding(statistics, lease, seconds: Math.Max(0, Math.Min(departureTime, endTime) - startTime));
        }
    }

    /// <summary>Decides the next arrival, and draws the one after it.</summary>
    /// <param name="endTime">The end of the period that <paramref name="statistics"/> are for.</param>
    public void DecideNextArrival(RouteStatistics statistics, double endTime)
    {
        var (seconds, request, duration) = _nextArrival;
        var path = policy.Choose(request, occupancy);
        statistics.CountDecision(request, isBlocked: path.IsEmpty);
        if (!path.IsEmpty)
        {
            var lease = new RoutedLease(PoolsOf(path), request.Bandwidth);
            Hold(lease, seconds + duration);
            CountHolding(statistics, lease, Math.Min(duration, endTime - seconds));
        }

        _nextArrival = drawArrival();
    }

    public void EndLeasesUntil(double time)
    {
        while (_departures.TryPeek(out var lease, out var departureTime) && departureTime <= time)
        {
            _departures.Dequeue();
            foreach (var pool in lease.Pools)
            {
                occupancy.Free[pool] += lease.Bandwidth;
            }
        }
    }

    private static void CountHolding(RouteStatistics statistics, RoutedLease lease, double seconds)
    {
        foreach (var pool in lease.Pools)
        {
            statistics.UnitSeconds[pool] += lease.Bandwidth * seconds;
        }
    }

    private int[] PoolsOf(ReadOnlySpan<int> path)
    {
        var pools = new int[path.Length];
        for (var hop = 0; hop < path.Length; hop++)
        {
            pools[hop] = model.Graph.Arcs[path[hop]].Pool;
        }

        return pools;
    }

    private void Hold(RoutedLease lease, double departureTime)
    {
        foreach (var pool in lease.Pools)
        {
            occupancy.Free[pool] -= lease.Bandwidth;
        }

        _departures.Enqueue(lease, departureTime);
    }

    private readonly record struct RoutedLease(int[] Pools, long Bandwidth);
}
