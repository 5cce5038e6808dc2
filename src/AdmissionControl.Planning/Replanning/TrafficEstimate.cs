using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Moves a model's arrival rates and holding times towards measurements, each as far as its data justify. A change that all types
/// show together, such as twice the traffic, is applied first, so that a type with few arrivals follows the others.
/// </summary>
public static class TrafficEstimate
{
    // The model is the prior. These are the numbers of observations (arrivals or ended leases) that it counts as, when it is
    // weighed against all types together and against one type's holding time.
    private const double OverallPriorWeight = 5;
    private const double HoldingTimePriorWeight = 30;

    // With fewer arrivals than this, it is more likely that the controllers are disconnected than that the traffic has stopped.
    private const int MinArrivals = 100;

    // Limits on the estimated relative variance of the true arrival rates around the prior ones.
    private const double MinRateVariance = 0.002;
    private const double MaxRateVariance = 1;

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

        var expectedArrivals = measurements.Sum(measurement => measurement.Type.ArrivalRate * measurement.Observed.Seconds);
        var overallRateFactor = (arrivals + OverallPriorWeight) / (expectedArrivals + OverallPriorWeight);

        var expectedEnds = measurements.Sum(measurement => measurement.ExpectedEnds);
        var ends = measurements.Sum(measurement => measurement.Observed.Ended);
        var overallHoldingFactor = (expectedEnds + OverallPriorWeight) / (ends + OverallPriorWeight);

        var ratePriorWeight = EstimateRatePriorWeight(measurements, overallRateFactor);

        List<RequestType> types = [];
        foreach (var measurement in measurements)
        {
            var rate = EstimateArrivalRate(measurement, overallRateFactor, ratePriorWeight);
            var holdingFactor = EstimateHoldingFactor(measurement, overallHoldingFactor);
            types.Add(WithTraffic(measurement.Type, rate, holdingFactor));
        }

        return model.WithRequestTypes(types);
    }

    /// <summary>
    /// Estimates by empirical Bayes how many arrivals a type's prior rate counts as. The further the counts are from the prior,
    /// beyond the spread of a Poisson process, the less the prior counts.
    /// </summary>
    private static double EstimateRatePriorWeight(List<Measurement> measurements, double overallRateFactor)
    {
        var excessVariance = 0.0;
        var totalExpected = 0.0;
        foreach (var (type, observed) in measurements)
        {
            var expected = overallRateFactor * type.ArrivalRate * observed.Seconds;
            var squaredError = Math.Pow(observed.Arrivals - expected, 2);
            excessVariance += (squaredError - observed.Arrivals) / Math.Max(1, expected);
            totalExpected += expected;
        }

        var relativeVariance = excessVariance / Math.Max(1, totalExpected);
        return 1 / Math.Clamp(relativeVariance, MinRateVariance, MaxRateVariance);
    }

    private static double EstimateArrivalRate(Measurement measurement, double overallRateFactor, double priorWeight)
    {
        var (type, observed) = measurement;
        var priorRate = overallRateFactor * type.ArrivalRate;
        if (observed.Seconds > 0)
        {
            var measuredRate = observed.Arrivals / observed.Seconds;
            var evidence = Math.Max(observed.Arrivals, priorRate * observed.Seconds);
            return double.Lerp(priorRate, measuredRate, evidence / (evidence + priorWeight));
        }

        return priorRate;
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
        /// <summary>How many leases would have ended in the time held, if the model's holding time were right.</summary>
        public double ExpectedEnds => Observed.LeaseSeconds / Type.HoldingSeconds;
    }
}
