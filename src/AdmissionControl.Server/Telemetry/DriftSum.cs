namespace AdmissionControl.Server.Telemetry;

/// <summary>Adds up how far some counts of arrivals are from their forecasts. A copy goes on from the same sums.</summary>
internal struct DriftSum
{
    // With fewer arrivals than this, seen or expected, the estimate is mostly chance.
    private const int MinArrivals = 100;

    private double _squaredErrors;
    private double _expected;
    private long _seen;

    /// <summary>The root mean square of the relative errors, weighted by their traffic: 0.3 if all are 30% off.</summary>
    public readonly double Ratio
    {
        get
        {
            if (Math.Max(_expected, _seen) < MinArrivals)
            {
                return 0;
            }

            return Math.Sqrt(Math.Max(0, _squaredErrors) / Math.Max(_expected, 1));
        }
    }

    public void Add(long seen, double expected)
    {
        // The variance of a Poisson count is its mean, so subtracting the count leaves the error that chance does not explain.
        _squaredErrors += (Math.Pow(seen - expected, 2) - seen) / Math.Max(expected, 1);
        _expected += expected;
        _seen += seen;
    }

    /// <summary>
    /// Adds requests by their ends that the forecast does not mention. Their relative error has no bound, but a few such requests are
    /// ordinary, so they count as 100% off.
    /// </summary>
    public void AddUnforeseen(long seen)
    {
        _squaredErrors += seen;
        _seen += seen;
    }
}
