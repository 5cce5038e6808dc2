using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>How quickly a model's requests arrive and leave, which determines how long a simulation must run.</summary>
/// <param name="ArrivalRate">The total arrivals per second, of both kinds.</param>
/// <param name="MaxHoldingSeconds">The longest mean holding time of any request type or class that has arrivals.</param>
/// <param name="OfferedLeases">The mean number of live leases if nothing were blocked and each took its slowest pattern.</param>
internal readonly record struct TimeScales(double ArrivalRate, double MaxHoldingSeconds, double OfferedLeases)
{
    public static TimeScales From(Model model)
    {
        var activeTypes = model.RequestTypes.Where(type => type.ArrivalRate > 0).ToList();
        var routes = RouteForecast.Of(model);
        var maxHoldingSeconds = activeTypes.Select(MaxHoldingSecondsOf).Append(routes.MaxHoldingSeconds).Max();
        return new TimeScales(
            ArrivalRate: activeTypes.Sum(type => type.ArrivalRate) + routes.ArrivalRate,
            MaxHoldingSeconds: maxHoldingSeconds > 0 ? maxHoldingSeconds : 1,
            OfferedLeases: activeTypes.Sum(type => type.ArrivalRate * MaxHoldingSecondsOf(type)) + routes.OfferedLeases);
    }

    public static double MaxHoldingSecondsOf(RequestType type) => type.Patterns.Max(pattern => pattern.HoldingSeconds);

    /// <summary>
    /// The simulated time that covers at least this many arrivals on average, and at least this multiple of the longest holding time.
    /// </summary>
    public double SecondsFor(double arrivals, double holdingTimes)
    {
        var secondsForArrivals = ArrivalRate > 0 ? arrivals / ArrivalRate : 1;
        return Math.Max(secondsForArrivals, holdingTimes * MaxHoldingSeconds);
    }
}
