using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Serves a model's traffic from the server's own ledger, in simulated time. It starts from a plan that knows only the links and what each
/// class is worth, and replans from the ledger's counts as <c>admission replan --every</c> does.
/// </summary>
internal sealed class ReplanningRun
{
    private const int Periods = 3;
    private const double HoldingTimesPerPeriod = 15;

    // Longer than any lease stays, so that every lease ends by its release.
    private const uint TtlMs = 1_000_000_000;

    private readonly Model _real;
    private readonly RouteTraffic _traffic;
    private readonly Ledger _ledger;
    private readonly PriorityQueue<LeaseId, double> _departures = new();
    private RouteArrival _nextArrival;
    private long _nowMs;

    public ReplanningRun(Model real)
    {
        _real = real;
        _traffic = new RouteTraffic(RouteForecast.Of(real), new SeededRandom(seed: 2));
        _nextArrival = _traffic.Next();

        // The sizes and holding times are wrong on purpose, since the defaults could happen to be right.
        var classes = real.Routing.Classes.Select(serviceClass => serviceClass with { HoldingSeconds = 600, Sizes = [new(1, Share: 1)] });
        var linksAlone = real.WithRouting(real.Routing with { Classes = [.. classes], Demands = [] });
        FirstPlan = new Planner(linksAlone).Plan(Methods.Tuned, Job.Quiet).Plan;
        _ledger = new Ledger(new LedgerLimits(), FirstPlan, planVersion: 1, new LeaseTable());
        _ledger.Resume(nowMs: 0);
    }

    public Plan FirstPlan { get; }

    /// <returns>The plan that is serving at the end.</returns>
    public Plan Run()
    {
        var serving = FirstPlan;
        Dictionary<string, ObservedClass> earlier = [];
        for (var period = 1; period <= Periods; period++)
        {
            ServeUntil(period * HoldingTimesPerPeriod * RouteForecast.Of(_real).MaxHoldingSeconds);
            var totals = ReadTotals();
            var observed = totals.ToDictionary(total => total.Key, total => total.Value.Since(earlier.GetValueOrDefault(total.Key)));
            earlier = totals;

            var estimate = DemandEstimate.Of(serving.Model, observed);
            var (proposal, contest) = Replanner.ProposeFor(estimate, serving, new Dictionary<string, long>(), seed: period, Job.Quiet);
            if (Replanner.IsWorthApplying(serving, proposal, contest))
            {
                _ledger.Swap(_ledger.Prepare(proposal), _nowMs);
                serving = proposal;
            }
        }

        return serving;
    }

    private void ServeUntil(double seconds)
    {
        while (_nextArrival.Seconds < seconds)
        {
            var (time, request, duration) = _nextArrival;
            while (_departures.TryPeek(out var ended, out var endTime) && endTime <= time)
            {
                _departures.Dequeue();
                _ledger.Release(ended, (long)(1000 * endTime));
            }

            _nowMs = (long)(1000 * time);
            var nodes = _real.Graph.Nodes;
            var className = _real.Routing.Classes[request.Class].Name;
            var terms = new RouteTerms(nodes[request.Source], nodes[request.Target], request.Bandwidth, className);
            var command = new DecideCommand(RequestType: "", Request: default, TtlMs, Secret: default) { Route = terms };
            if (_ledger.Decide(command, _nowMs).Lease is { } lease)
            {
                _departures.Enqueue(lease.Id, time + duration);
            }

            _ledger.ClearRecords();
            _nextArrival = _traffic.Next();
        }
    }

    private Dictionary<string, ObservedClass> ReadTotals()
    {
        var arrivals = _ledger.RouteArrivals();
        Dictionary<string, ObservedClass> totals = [];
        foreach (var (position, counts) in _ledger.CountsByClass(_nowMs).Index())
        {
            var sizes = arrivals.SizesOf(position)
                .ToDictionary(size => size.MinBandwidth, size => new ObservedRequests(size.Arrivals, size.Units));
            var demands = arrivals.DemandsOf(position)
                .ToDictionary(pair => (pair.Source, pair.Target), pair => new ObservedRequests(pair.Arrivals, pair.Units));
            totals[counts.Name] = new ObservedClass(counts.Seconds, counts.Arrivals, counts.EndedUnits, counts.UnitSeconds, sizes, demands);
        }

        return totals;
    }
}
