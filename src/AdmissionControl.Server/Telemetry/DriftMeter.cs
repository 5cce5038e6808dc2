using AdmissionControl.Core;

namespace AdmissionControl.Server.Telemetry;

/// <summary>
/// Measures how far the arrivals of the last five to ten minutes are from the plan's forecast. It has no timer: each measurement
/// moves its window on, when that is due.
/// </summary>
internal sealed class DriftMeter
{
    private const double HalfWindowSeconds = 300;

    // With fewer arrivals than this, seen or expected, the estimate is mostly chance.
    private const int MinArrivals = 100;

    private readonly Lock _lock = new();
    private DateTimeOffset _countingSince;
    private double _middleSeconds;

    // Each request type's totals at the start of the window, and at its middle.
    private Dictionary<string, TypeTraffic> _totalsAtStart = [];
    private Dictionary<string, TypeTraffic> _totalsAtMiddle = [];

    /// <param name="totals">Each request type's traffic since <paramref name="countingSince"/>, in the model's order.</param>
    /// <returns>The root mean square of each type's relative error, weighted by its traffic: 0.3 if all are 30% off.</returns>
    public double Measure(Model model, TypeTraffic[] totals, DateTimeOffset countingSince)
    {
        var seconds = totals.Max(type => type.Seconds);
        var totalsAtStart = AdvanceWindow(totals, countingSince, seconds);

        var squaredErrors = 0.0;
        var totalExpected = 0.0;
        var totalSeen = 0L;
        foreach (var (total, type) in totals.Zip(model.RequestTypes))
        {
            var recent = total.Since(totalsAtStart.GetValueOrDefault(total.Name));
            var seen = recent.Arrivals;
            var expected = type.ArrivalRate * recent.Seconds;

            // The variance of a Poisson count is its mean, so subtracting the count leaves the error that chance does not explain.
            squaredErrors += (Math.Pow(seen - expected, 2) - seen) / Math.Max(expected, 1);
            totalExpected += expected;
            totalSeen += seen;
        }

        if (seconds <= 0 || Math.Max(totalExpected, totalSeen) < MinArrivals)
        {
            return 0;
        }

        return Math.Sqrt(Math.Max(0, squaredErrors) / Math.Max(totalExpected, 1));
    }

    /// <returns>The totals at the start of the window.</returns>
    private Dictionary<string, TypeTraffic> AdvanceWindow(TypeTraffic[] totals, DateTimeOffset countingSince, double seconds)
    {
        lock (_lock)
        {
            var wereTotalsReset = _countingSince != countingSince || seconds < _middleSeconds;
            if (wereTotalsReset)
            {
                _countingSince = countingSince;
                _middleSeconds = 0;
                _totalsAtStart = [];
                _totalsAtMiddle = [];
            }

            if (seconds - _middleSeconds >= HalfWindowSeconds)
            {
                _middleSeconds = seconds;
                _totalsAtStart = _totalsAtMiddle;
                _totalsAtMiddle = totals.ToDictionary(type => type.Name);
            }

            return _totalsAtStart;
        }
    }
}
