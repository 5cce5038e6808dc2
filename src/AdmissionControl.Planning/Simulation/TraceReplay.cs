using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Simulates a plan on recorded requests in place of random arrivals.</summary>
public static class TraceReplay
{
    // Keeps a holding time positive when a type has no requests, or only requests of zero duration.
    private const double MinHoldingFactor = 1e-9;

    // When nothing is blocked, the revenue equals the bound but for the solver's rounding.
    private const double SolverTolerance = 1e-6;

    /// <summary>
    /// Replays a trace once. It starts with an empty network at the first request, and stops when the last one arrives. If all arrive at
    /// once, it stops when the longest ends.
    /// </summary>
    /// <param name="trace">The requests, in order of time.</param>
    /// <exception cref="PlanningException">All requests arrive at the same time, and none lasts.</exception>
    public static SimulationResult Run(Plan plan, IReadOnlyList<TracedRequest> trace, Job job)
    {
        var model = plan.Model;
        var start = trace[0].Seconds;
        var seconds = trace[^1].Seconds - start;
        if (seconds <= 0)
        {
            seconds = trace.Max(request => request.DurationSeconds);
        }

        if (seconds <= 0)
        {
            throw new PlanningException("a trace needs requests at two different times, or one that lasts, to give a revenue a second");
        }

        var typed = trace.Where(request => request.Route is null);
        var routed = trace.Where(request => request.Route is not null);
        using var arrivals = typed.Select(ToArrival).GetEnumerator();
        using var routeArrivals = routed.Select(ToRouteArrival).GetEnumerator();
        var network = new SimulatedNetwork(model, NextArrival, new SeededRandom(0), NextRouteArrival, new PlanRoutePolicy(plan));
        var statistics = network.Run(Policies.Of(plan), seconds, job.Stop);

        // The bound is for the trace's own rates and durations. It holds in the long run, so a short trace can exceed it.
        var measured = WithMeasuredDemands(WithMeasuredTypes(model, typed, seconds), routed, seconds);
        var result = new SimulationResult(model, LinearBound.Fluid(measured), [statistics], run => run.RawRevenue());
        if (result.Revenue.Mean > (1 + SolverTolerance) * result.Bound)
        {
            result.BoundByOfferedRevenue(trace.Sum(request => GetReward(model, request)) / seconds);
        }

        return result;

        Arrival ToArrival(TracedRequest request)
        {
            var (time, type, duration) = request;
            return new Arrival(time - start, type, Length: duration / model.RequestTypes[type].HoldingSeconds);
        }

        RouteArrival ToRouteArrival(TracedRequest request) => new(request.Seconds - start, request.Route!.Value, request.DurationSeconds);

        Arrival NextArrival() => arrivals.MoveNext() ? arrivals.Current : new Arrival(double.PositiveInfinity, RequestType: 0, Length: 0);

        RouteArrival NextRouteArrival() => routeArrivals.MoveNext() ? routeArrivals.Current : RouteArrival.Never;
    }

    private static double GetReward(Model model, TracedRequest request)
    {
        if (request.Route is not { } route)
        {
            return model.RequestTypes[request.RequestType].Reward;
        }

        return model.Routing.Classes[route.Class].RewardOf(route.Bandwidth);
    }

    /// <summary>Returns the model with the arrival rates and mean holding times of the trace.</summary>
    private static Model WithMeasuredTypes(Model model, IEnumerable<TracedRequest> trace, double seconds)
    {
        var durationsByType = trace.ToLookup(request => request.RequestType, request => request.DurationSeconds);
        List<RequestType> types = [];
        foreach (var (position, type) in model.RequestTypes.Index())
        {
            var durations = durationsByType[position].ToList();
            var meanDuration = durations.DefaultIfEmpty().Average();
            var holdingFactor = Math.Max(MinHoldingFactor, meanDuration / type.HoldingSeconds);
            var patterns = type.Patterns.Select(pattern => pattern with { HoldingSeconds = holdingFactor * pattern.HoldingSeconds });
            types.Add(type with { ArrivalRate = durations.Count / seconds, Patterns = [.. patterns] });
        }

        return model.WithRequestTypes(types);
    }

    /// <summary>Returns the model with the trace's demands.</summary>
    /// <remarks>
    /// A request earns the reward of the model's holding time however long it stays, so a brief one earns more for each second. A plan can
    /// tell requests apart by class, ends and size, so each such group, with sizes within a factor of two, gets a class with its own value.
    /// That class has the group's smallest size, which can only raise the bound.
    /// </remarks>
    private static Model WithMeasuredDemands(Model model, IEnumerable<TracedRequest> trace, double seconds)
    {
        List<RouteClass> classes = [];
        List<RouteDemand> demands = [];
        foreach (var requests in trace.GroupBy(request => GroupOf(request.Route!.Value), ToUse))
        {
            var (position, source, target, _) = requests.Key;
            var serviceClass = model.Routing.Classes[position];
            var units = requests.Sum(request => (double)request.Bandwidth);
            var meanDuration = requests.Sum(request => request.Bandwidth * request.Seconds) / units;
            var holdingSeconds = Math.Max(MinHoldingFactor * serviceClass.HoldingSeconds, meanDuration);
            var smallest = new SizeShare(requests.Min(request => request.Bandwidth), Share: 1);

            var name = $"group {classes.Count}";
            classes.Add(new RouteClass(name, [smallest]) { Value = serviceClass.Value * serviceClass.HoldingSeconds / holdingSeconds });
            demands.Add(new RouteDemand(model.Graph.Nodes[source], model.Graph.Nodes[target], units * holdingSeconds / seconds, name));
        }

        return model.WithRouting(model.Routing with { Classes = [.. classes], Demands = [.. demands] });
    }

    // Only this much of each request is kept in its group, since a trace may have millions.
    private static (long Bandwidth, double Seconds) ToUse(TracedRequest request) =>
        (request.Route!.Value.Bandwidth, request.DurationSeconds);

    private static (int Class, int Source, int Target, long SizeBand) GroupOf(RouteRequest request) =>
        (request.Class, request.Source, request.Target, long.Log2(request.Bandwidth));
}
