using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>One discrete-event simulation of a network, with its own clock, arrivals and live leases.</summary>
internal sealed class SimulatedNetwork
{
    private const int ArrivalsPerCancellationCheck = 4096;

    private readonly Model _model;
    private readonly Func<Arrival> _drawArrival;
    private readonly SeededRandom _policyRandom;

    // The pattern of each live lease, by the time at which it ends.
    private readonly PriorityQueue<int, double> _departures = new();

    private Arrival _nextArrival;
    private double _now;

    /// <param name="drawArrival">Returns the next arrival each time it is called.</param>
    /// <param name="policyRandom">
    /// For policies that choose at random. It is separate from the traffic, which must be the same for every policy.
    /// </param>
    public SimulatedNetwork(Model model, Func<Arrival> drawArrival, SeededRandom policyRandom)
    {
        _model = model;
        _drawArrival = drawArrival;
        _policyRandom = policyRandom;
        _nextArrival = drawArrival();
        Occupancy = new Occupancy(model);
    }

    public Occupancy Occupancy { get; }

    /// <summary>Creates an empty network that receives the model's Poisson arrivals.</summary>
    public static SimulatedNetwork Create(Model model, long seed, long stream, Holding holding = Holding.Exponential)
    {
        var traffic = new Traffic(model, new SeededRandom(seed, stream), holding);
        return new SimulatedNetwork(model, traffic.Next, policyRandom: new SeededRandom(seed, ~stream));
    }

    /// <summary>Before the first run, fills this network with a copy of another's live leases. That saves a warm-up.</summary>
    public void CopyLeasesFrom(SimulatedNetwork other)
    {
        foreach (var (pattern, departureTime) in other._departures.UnorderedItems)
        {
            Occupancy.Take(pattern);
            _departures.Enqueue(pattern, departureTime - other._now);
        }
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

        for (var arrivals = 0L; _nextArrival.Seconds <= endTime; arrivals++)
        {
            if (arrivals % ArrivalsPerCancellationCheck == 0)
            {
                stop.ThrowIfCancellationRequested();
            }

            var arrival = _nextArrival;
            EndLeasesUntil(arrival.Seconds, congestion);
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

        // Only the congestion cost depends on the departures since the last arrival. Without one, they are left to the next period.
        if (congestion is not null)
        {
            EndLeasesUntil(endTime, congestion);
            statistics.CongestionCost = congestion.CostUpTo(seconds);
        }

        _now = endTime;
        return statistics;
    }

    private void EndLeasesUntil(double time, CongestionMeter? congestion)
    {
        while (_departures.TryPeek(out var pattern, out var departureTime) && departureTime <= time)
        {
            _departures.Dequeue();
            Occupancy.Return(pattern);
            congestion?.End(pattern, departureTime - _now);
        }
    }
}
