using AdmissionControl.Core;

namespace AdmissionControl.Server.Telemetry;

/// <summary>
/// Measures how far the arrivals of the last five to ten minutes are from the plan's forecast. It has no timer: each measurement
/// moves its window on, when that is due.
/// </summary>
/// <remarks>
/// Requests by their ends are compared twice, and the larger result is given. By demand, it shows traffic that has moved. By class, it
/// shows traffic that has grown or shrunk even when each demand has too few arrivals to tell.
/// </remarks>
internal sealed class DriftMeter
{
    private const double HalfWindowSeconds = 300;

    private readonly Lock _lock = new();
    private DateTimeOffset _countingSince;
    private double _middleSeconds;

    // The totals at the start of the window, and at its middle.
    private ArrivalTotals _totalsAtStart = ArrivalTotals.None;
    private ArrivalTotals _totalsAtMiddle = ArrivalTotals.None;

    /// <param name="model">A model that has a forecast.</param>
    /// <param name="totals">The arrivals of its types and classes since <paramref name="countingSince"/>.</param>
    /// <returns>A <see cref="DriftSum.Ratio"/>.</returns>
    public double Measure(Model model, ArrivalTotals totals, DateTimeOffset countingSince)
    {
        var seconds = totals.Seconds;
        var atStart = AdvanceWindow(totals, countingSince, seconds);
        if (seconds <= 0)
        {
            return 0;
        }

        var ofTypes = default(DriftSum);
        foreach (var type in model.RequestTypes)
        {
            var recent = totals.Types[type.Name].Since(atStart.Types.GetValueOrDefault(type.Name));
            ofTypes.Add(recent.Arrivals, type.ArrivalRate * recent.Seconds);
        }

        var expected = ExpectedArrivals.Of(model);
        var classNames = model.Routing.Classes.Select(serviceClass => serviceClass.Name);
        var recentByClass = classNames.Select(name => totals.Classes[name].Since(atStart.Classes.GetValueOrDefault(name))).ToList();
        return Math.Max(MeasureByClass(ofTypes, expected, recentByClass), MeasureByDemand(ofTypes, expected, recentByClass));
    }

    private static double MeasureByClass(DriftSum sum, ExpectedArrivals expected, List<ClassArrivals> recentByClass)
    {
        foreach (var (recent, rate) in recentByClass.Zip(expected.ByClass))
        {
            if (rate > 0)
            {
                sum.Add(recent.Count, rate * recent.Seconds);
            }
            else
            {
                sum.AddUnforeseen(recent.Count);
            }
        }

        return sum.Ratio;
    }

    /// <returns>Zero if not every demand is counted, because those that are missing would seem to have stopped.</returns>
    private static double MeasureByDemand(DriftSum sum, ExpectedArrivals expected, List<ClassArrivals> recentByClass)
    {
        if (expected.ByDemand is null || recentByClass.Any(recent => recent.ByEnds.Values.Sum() < recent.Count))
        {
            return 0;
        }

        var unforeseen = recentByClass.Sum(recent => recent.Count);
        foreach (var ((serviceClass, source, target), rate) in expected.ByDemand)
        {
            var recent = recentByClass[serviceClass];
            var seen = recent.ByEnds.GetValueOrDefault((source, target));
            sum.Add(seen, rate * recent.Seconds);
            unforeseen -= seen;
        }

        sum.AddUnforeseen(unforeseen);
        return sum.Ratio;
    }

    /// <returns>The totals at the start of the window.</returns>
    private ArrivalTotals AdvanceWindow(ArrivalTotals totals, DateTimeOffset countingSince, double seconds)
    {
        lock (_lock)
        {
            var wereTotalsReset = _countingSince != countingSince || seconds < _middleSeconds;
            if (wereTotalsReset)
            {
                _countingSince = countingSince;
                _middleSeconds = 0;
                _totalsAtStart = ArrivalTotals.None;
                _totalsAtMiddle = ArrivalTotals.None;
            }

            if (seconds - _middleSeconds >= HalfWindowSeconds)
            {
                _middleSeconds = seconds;
                _totalsAtStart = _totalsAtMiddle;
                _totalsAtMiddle = totals;
            }

            return _totalsAtStart;
        }
    }
}
