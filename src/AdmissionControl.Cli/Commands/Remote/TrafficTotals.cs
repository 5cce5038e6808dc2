using Admission.V1;
using AdmissionControl.Planning;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Cli;

/// <summary>A server's cumulative traffic counters at one moment. Two of these give the traffic between them.</summary>
/// <param name="StartTime">When the server began counting.</param>
/// <param name="ByType">The counters, by the name of the request type.</param>
internal sealed record TrafficTotals(Timestamp? StartTime, Dictionary<string, Observed> ByType)
{
    public static TrafficTotals Empty { get; } = new(StartTime: null, ByType: []);

    public static TrafficTotals From(GetTrafficResponse traffic)
    {
        var byType = traffic.RequestTypes.ToDictionary(
            type => type.Name,
            type => new Observed(type.Seconds, type.Arrivals, type.Ended, type.LeaseSeconds));
        return new TrafficTotals(traffic.StartTime, byType);
    }

    /// <summary>Gives the traffic since an earlier reading, or all of it if the server has reset its counters since then.</summary>
    public Dictionary<string, Observed> Since(TrafficTotals earlier)
    {
        if (!Equals(StartTime, earlier.StartTime))
        {
            return ByType;
        }

        Dictionary<string, Observed> difference = [];
        foreach (var (name, observed) in ByType)
        {
            difference[name] = observed.Since(earlier.ByType.GetValueOrDefault(name));
        }

        return difference;
    }
}
