using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Simulates a plan on recorded requests in place of random arrivals.</summary>
public static class TraceReplay
{
    // Keeps a holding time positive when a type has no requests, or only requests of zero duration.
    private const double MinHoldingFactor = 1e-9;

    /// <summary>Replays a trace once. It starts with an empty network at the first request, and stops when the last one arrives.</summary>
    /// <param name="trace">The requests, in order of time.</param>
    /// <exception cref="PlanningException">All requests arrive at the same time.</exception>
    public static SimulationResult Run(Plan plan, IReadOnlyList<TracedRequest> trace, Job job)
    {
        var model = plan.Model;
        var seconds = trace[^1].Seconds - trace[0].Seconds;
        if (seconds <= 0)
        {
            throw new PlanningException("a trace needs requests at two different times at least, to give a revenue a second");
        }

        var position = 0;
        var replication = new SimulatedNetwork(model, ReadNextArrival, policyRandom: new SeededRandom(0));
        var statistics = replication.Run(Policies.Of(plan), seconds, job.Stop);

        // The bound is for the trace's own rates and durations. It holds in the long run, so a short trace can exceed it.
        var bound = LinearBound.Fluid(WithMeasuredTraffic(model, trace, seconds));
        return new SimulationResult(model, bound, [statistics], run => run.RawRevenue());

        Arrival ReadNextArrival()
        {
            if (position >= trace.Count)
            {
                return new Arrival(double.PositiveInfinity, RequestType: 0, Length: 0);
            }

            var (time, type, duration) = trace[position];
            position++;
            return new Arrival(time - trace[0].Seconds, type, duration / model.RequestTypes[type].HoldingSeconds);
        }
    }

    /// <summary>Returns the model with the arrival rates and mean holding times of the trace.</summary>
    private static Model WithMeasuredTraffic(Model model, IReadOnlyList<TracedRequest> trace, double seconds)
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
}
