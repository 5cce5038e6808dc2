using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Moves a model's arrival rates and holding times towards measurements, each as far as its data justify. A change that all types
/// show together, such as twice the traffic, is applied first, so that a type with few arrivals follows the others.
/// </summary>
public static class TrafficEstimate
{
    // The model is the prior. These are the numbers of observations (ended leases) that it counts as, when it is
    // weighed against all types together and against one type's holding time.
    private const double OverallPriorWeight = 5;
    private const double HoldingTimePriorWeight = 30;

    // With fewer arrivals than this, it is more likely that the controllers are disconnected than that the traffic has stopped.
    private const int MinArrivals = 100;

    private const double MaxArrivalRate = 1e18;
    private const double MinHoldingSeconds = 1e-9;
    private const double MaxHoldingSeconds = 1e18;

    /// <summary>Returns the model with its traffic estimated from measurements, or unchanged if there are too few of them.</summary>
    /// <param name="observed">The measurements, by the name of the request type.</param>
    public static Model Of(Model model, IReadOnlyDictionary<string, Observed> observed)
    {
        var measurements = model.RequestTypes.Select(type => new Measurement(type, observed.GetValueOrDefault(type.Name))).ToList();
        var arrivals = measurements.Sum(measurement => measurement.Observed.Arrivals);
        if (arrivals < MinArrivals)
        {
            return model;
        }

        var streams = measurements.ConvertAll(measurement => measurement.Stream);
        var expectedEnds = measurements.Sum(measurement => measurement.ExpectedEnds);
        var ends = measurements.Sum(measurement => measurement.Observed.Ended);
        var overallHoldingFactor = (expectedEnds + OverallPriorWeight) / (ends + OverallPriorWeight);

        List<RequestType> types = [];
        foreach (var (measurement, rate) in measurements.Zip(RateEstimate.Of(streams)))
        {
            var holdingFactor = EstimateHoldingFactor(measurement, overallHoldingFactor);
            types.Add(WithTraffic(measurement.Type, rate, holdingFactor));
        }

        return model.WithRequestTypes(types);
    }

    /// <summary>
    /// Estimates a type's holding time as a multiple of the model's. It divides all the time held by the leases that ended. That
    /// takes account of leases that are still live, which the mean duration of the ended ones would leave out.
    /// </summary>
    private static double EstimateHoldingFactor(Measurement measurement, double overallHoldingFactor)
    {
        var expectedEnds = measurement.ExpectedEnds + (HoldingTimePriorWeight * overallHoldingFactor);
        return expectedEnds / (measurement.Observed.Ended + HoldingTimePriorWeight);
    }

    private static RequestType WithTraffic(RequestType type, double arrivalRate, double holdingFactor)
    {
        return type with
        {
            ArrivalRate = Math.Min(arrivalRate, MaxArrivalRate),
            HoldingSeconds = Scale(type.HoldingSeconds),
            Patterns = [.. type.Patterns.Select(pattern => pattern with { HoldingSeconds = Scale(pattern.HoldingSeconds) })],
        };

        double Scale(double seconds) => Math.Clamp(seconds * holdingFactor, MinHoldingSeconds, MaxHoldingSeconds);
    }

    /// <summary>A request type as the model describes it, and what was observed of it.</summary>
    private sealed record Measurement(RequestType Type, Observed Observed)
    {
        public ArrivalStream Stream => new(Type.ArrivalRate, Observed.Arrivals, Observed.Seconds);

        /// <summary>How many leases would have ended in the time held, if the model's holding time were right.</summary>
        public double ExpectedEnds => Observed.LeaseSeconds / Type.HoldingSeconds;
    }
}
