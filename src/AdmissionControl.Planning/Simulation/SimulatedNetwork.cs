using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>One discrete-event simulation of a network, with its own clock, arrivals and live leases.</summary>
internal sealed class SimulatedNetwork
{
    private const int ArrivalsPerCancellationCheck = 4096;

    private readonly Model _model;
    private readonly Func<Arrival> _drawArrival;
    private readonly SeededRandom _policyRandom;
    private readonly SimulatedRoutes _routes;

    // The pattern of each live lease, by the time at which it ends.
    private readonly PriorityQueue<int, double> _departures = new();

    private Arrival _nextArrival;
    private double _now;

    /// <param name="drawArrival">Returns the next arrival each time it is called.</param>
    /// <param name="policyRandom">
    /// For policies that choose at random. It is separate from the traffic, which must be the same for every policy.
    /// </param>
    /// <param name="drawRouteArrival">Returns the next request by its ends each time it is called.</param>
    /// <param name="routePolicy">Decides those requests, for the whole life of this network.</param>
    public SimulatedNetwork(
        Model model, Func<Arrival> drawArrival, SeededRandom policyRandom, Func<RouteArrival> drawRouteArrival, IRoutePolicy routePolicy)
    {
        _model = model;
        _drawArrival = drawArrival;
        _policyRandom = policyRandom;
        _nextArrival = drawArrival();
        Occupancy = new Occupancy(model);
        _routes = new SimulatedRoutes(model, Occupancy, drawRouteArrival, routePolicy);
    }

    public Occupancy Occupancy { get; }

    private double NextArrivalSeconds => Math.Min(_nextArrival.Seconds, _routes.NextArrivalSeconds);

    /// <summary>Creates an empty network that receives the model's Poisson arrivals.</summary>
    /// <param name="routePolicy">Decides the requests by their ends. By default they take the fewest hops that have room.</param>
    public static SimulatedNetwork Create(
        Model model, long seed, long stream, Holding holding = Holding.Exponential, IRoutePolicy? routePolicy = null)
    {
        var traffic = new Traffic(model, new SeededRandom(seed, stream), holding);
        var routeTraffic = new RouteTraffic(RouteForecast.Of(model), new SeededRandom(seed, stream + SeedOffsets.RoutedArrivals), holding);
        routePolicy ??= new PlanRoutePolicy(new Plan(model, Ranking: []));
        return new SimulatedNetwork(model, traffic.Next, policyRandom: new SeededRandom(seed, ~stream), routeTraffic.Next, routePolicy);
    }

    /// <summary>Before the first run, fills this network with a copy of another's live leases. That saves a warm-up.</summary>
    public void CopyLeasesFrom(SimulatedNetwork other)
    {
        foreach (var (pattern, departureTime) in other._departures.UnorderedItems)
        {
            Occupancy.Take(pattern);
            _departures.Enqueue(pattern, departureTime - other._now);
        }

        _routes.CopyLeasesFrom(other._routes, other._now);
    }

    /// <summary>Continues the simulation for a period, and returns what happened during it.</summary>
    public RunStatistics Run(Policy policy, double seconds, CancellationToken stop)
    {
        var statistics = new RunStatistics(_model, seconds);
        var endTime = _now + seconds;

        // The meter's clock starts at 0 at the start of this period.
        var congestion = _model.HasCongestion ? new CongestionMeter(_model) : null;
        foreach (var (pattern, departureTime) in _departures.UnorderedItems)
        {
            statistics.LeaseSeconds[pattern] += Math.Max(0, Math.Min(departureTime, endTime) - _now);
            congestion?.Start(pattern, 0);
        }

        _routes.CountLiveLeases(statistics.Routes, _now, endTime);
        for (var arrivals = 0L; NextArrivalSeconds <= endTime; arrivals++)
        {
            if (arrivals % ArrivalsPerCancellationCheck == 0)
            {
                stop.ThrowIfCancellationRequested();
            }

            EndLeasesUntil(NextArrivalSeconds, congestion);
            if (_nextArrival.Seconds <= _routes.NextArrivalSeconds)
            {
                DecideNextArrival(policy, statistics, endTime, congestion);
            }
            else
            {
                _routes.DecideNextArrival(statistics.Routes, endTime);
            }
        }

        // Only the congestion cost depends on the departures since the last arrival. Without one, they are left to the next period.
        if (congestion is not null)
        {
            EndLeasesUntil(endTime, congestion);
            statistics.CongestionCost = congestion.CostUpTo(seconds);
        }

        _now = endTime;
        return statistics;
    }

    private void DecideNextArrival(Policy policy, RunStatistics statistics, double endTime, CongestionMeter? congestion)
    {
        var arrival = _nextArrival;
        statistics.Arrivals[arrival.RequestType]++;
        var pattern = policy(arrival.RequestType, Occupancy, _policyRandom);
        if (pattern >= 0)
        {
            var duration = arrival.Length * _model.Patterns[pattern].HoldingSeconds;
            Occupancy.Take(pattern);
            _departures.Enqueue(pattern, arrival.Seconds + duration);
            congestion?.Start(pattern, arrival.Seconds - _now);
            statistics.Admitted[pattern]++;
            statistics.LeaseSeconds[pattern] += Math.Min(duration, endTime - arrival.Seconds);
        }

        _nextArrival = _drawArrival();
    }

    private void EndLeasesUntil(double time, CongestionMeter? congestion)
    {
        _routes.EndLeasesUntil(time);
        while (_departures.TryPeek(out var pattern, out var departureTime) && departureTime <= time)
        {
            _departures.Dequeue();
            Occupancy.Return(pattern);
            congestion?.End(pattern, departureTime - _now);
        }
    }
}
