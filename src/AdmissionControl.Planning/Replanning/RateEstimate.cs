namespace AdmissionControl.Planning;

/// <summary>
/// Moves the expected rates of many streams of arrivals towards their measured rates, each as far as its data justify. A change that all
/// streams show together, such as twice the traffic, is applied first, so that a stream with few arrivals follows the others.
/// </summary>
internal static class RateEstimate
{
    // The number of arrivals that the expected rates count as, when they are weighed against all streams together.
    private const double OverallPriorWeight = 5;

    // Limits on the estimated relative variance of the true rates around the expected ones.
    private const double MinRateVariance = 0.002;
    private const double MaxRateVariance = 1;

    /// <returns>The estimated arrivals per second of each stream.</returns>
    public static double[] Of(IReadOnlyList<ArrivalStream> streams)
    {
        var arrivals = streams.Sum(stream => stream.Arrivals);
        var expectedArrivals = streams.Sum(stream => stream.PriorRate * stream.Seconds);
        var overallFactor = (arrivals + OverallPriorWeight) / (expectedArrivals + OverallPriorWeight);
        var priorWeight = EstimatePriorWeight(streams, overallFactor);
        return [.. streams.Select(stream => EstimateRate(stream, overallFactor, priorWeight))];
    }

    /// <summary>
    /// Estimates by empirical Bayes how many arrivals a stream's prior rate counts as. The further the counts are from the prior,
    /// beyond the spread of a Poisson process, the less the prior counts.
    /// </summary>
    private static double EstimatePriorWeight(IReadOnlyList<ArrivalStream> streams, double overallFactor)
    {
        var excessVariance = 0.0;
        var totalExpected = 0.0;
        foreach (var (priorRate, arrivals, seconds) in streams)
        {
            var expected = overallFactor * priorRate * seconds;
            var squaredError = Math.Pow(arrivals - expected, 2);
            excessVariance += (squaredError - arrivals) / Math.Max(1, expected);
            totalExpected += expected;
        }

        var relativeVariance = excessVariance / Math.Max(1, totalExpected);
        return 1 / Math.Clamp(relativeVariance, MinRateVariance, MaxRateVariance);
    }

    private static double EstimateRate(ArrivalStream stream, double overallFactor, double priorWeight)
    {
        var priorRate = overallFactor * stream.PriorRate;
        if (stream.Seconds > 0)
        {
            var measuredRate = stream.Arrivals / stream.Seconds;
            var evidence = Math.Max(stream.Arrivals, priorRate * stream.Seconds);
            return double.Lerp(priorRate, measuredRate, evidence / (evidence + priorWeight));
        }

        return priorRate;
    }
}

/// <summary>The rate that a model expects of a stream, and the arrivals that were counted in a period.</summary>
internal readonly record struct ArrivalStream(double PriorRate, double Arrivals, double Seconds);
