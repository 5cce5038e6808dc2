using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace AdmissionControl.Planning;

/// <summary>A mean, and half the width of its 95% confidence interval.</summary>
public readonly record struct Estimate(double Mean, double HalfWidth)
{
    // A two-sided 95% interval leaves 2.5% in each tail.
    private const double UpperQuantile = 0.975;

    /// <summary>
    /// Estimates the mean of independent samples, with Student's t interval. A single sample is taken to be the replay of a trace,
    /// which has no sampling error.
    /// </summary>
    public static Estimate Of(IReadOnlyList<double> samples)
    {
        var mean = samples.Mean();
        if (samples.Count < 2)
        {
            return new Estimate(mean, HalfWidth: 0);
        }

        var t = StudentT.InvCDF(location: 0, scale: 1, freedom: samples.Count - 1, UpperQuantile);
        return new Estimate(mean, t * samples.StandardDeviation() / Math.Sqrt(samples.Count));
    }

    /// <summary>Estimates ours less theirs from paired samples, such as the revenues of two policies on the same arrivals.</summary>
    public static Estimate OfDifference(IEnumerable<double> ours, IEnumerable<double> theirs) => Of([.. ours.Zip(theirs, (a, b) => a - b)]);

    /// <summary>
    /// Divides by <paramref name="whole"/>. If that is zero, there was nothing to earn, so the share is 1, or 0 if there was a loss.
    /// </summary>
    public Estimate ShareOf(double whole)
    {
        if (whole > 0)
        {
            return new Estimate(Mean / whole, HalfWidth / whole);
        }

        var share = Mean < 0 ? 0 : 1;
        return new Estimate(share, HalfWidth: 0);
    }

    public Estimate Times(double factor) => new(factor * Mean, factor * HalfWidth);
}
