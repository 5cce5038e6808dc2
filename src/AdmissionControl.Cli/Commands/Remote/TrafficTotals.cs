using Admission.V1;
using AdmissionControl.Planning;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Cli;

/// <summary>A server's cumulative traffic counters at one moment. Two of these give the traffic between them.</summary>
/// <param name="StartTime">When the server began counting.</param>
/// <param name="ByType">The counters, by the name of the request type.</param>
/// <param name="ByClass">The counters of the requests by their ends, by the name of the class.</param>
internal sealed record TrafficTotals(Timestamp? StartTime, Dictionary<string, Observed> ByType, Dictionary<string, ObservedClass> ByClass)
{
    public static TrafficTotals Empty { get; } = new(StartTime: null, ByType: [], ByClass: []);

    public long Arrivals => ByType.Values.Sum(type => type.Arrivals) + ByClass.Values.Sum(serviceClass => serviceClass.Arrivals);

    /// <summary>The longest time for which any request type or class was measured.</summary>
    public double Seconds
    {
        get
        {
            var typeSeconds = ByType.Values.Select(type => type.Seconds);
            var classSeconds = ByClass.Values.Select(serviceClass => serviceClass.Seconds);
            return typeSeconds.Concat(classSeconds).Append(0).Max();
        }
    }

    public static TrafficTotals From(GetTrafficResponse traffic)
    {
        var byType = traffic.RequestTypes.ToDictionary(
            type => type.Name,
            type => new Observed(type.Seconds, type.Arrivals, type.Ended, type.LeaseSeconds));
        var byClass = traffic.Classes.ToDictionary(serviceClass => serviceClass.Name, ToObservedClass);
        return new TrafficTotals(traffic.StartTime, byType, byClass);
    }

    /// <summary>Gives the traffic since an earlier reading, or all of it if the server has reset its counters since then.</summary>
    public TrafficTotals Since(TrafficTotals earlier)
    {
        if (!Equals(StartTime, earlier.StartTime))
        {
            return this;
        }

        var byType = ByType.ToDictionary(type => type.Key, type => type.Value.Since(earlier.ByType.GetValueOrDefault(type.Key)));
        var byClass = ByClass.ToDictionary(entry => entry.Key, entry => entry.Value.Since(earlier.ByClass.GetValueOrDefault(entry.Key)));
        return new TrafficTotals(StartTime, byType, byClass);
    }

    private static ObservedClass ToObservedClass(ClassTraffic traffic)
    {
        var sizes = traffic.Sizes.ToDictionary(size => size.MinBandwidth, size => new ObservedRequests(size.Arrivals, size.Units));
        var demands = traffic.Demands.ToDictionary(
            demand => (demand.Source, demand.Target),
            demand => new ObservedRequests(demand.Arrivals, demand.Units));
        return new ObservedClass(traffic.Seconds, traffic.Arrivals, traffic.EndedUnits, traffic.UnitSeconds, sizes, demands);
    }
}
