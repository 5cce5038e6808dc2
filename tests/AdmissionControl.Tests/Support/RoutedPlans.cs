using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests;

/// <summary>Creates small plans whose pools have ends, and requests for them.</summary>
internal static class RoutedPlans
{
    /// <summary>
    /// From a to c there is a direct pool of 10, which takes 9 ms, and a detour through b of 100, which takes 2 ms. Nothing leads back, or
    /// to the island. The request type "flow" takes one unit of the detour, and lists its pools backwards.
    /// </summary>
    /// <param name="prefix">Starts each pool's name, so that two plans can have the same links under other names.</param>
    public static string TriangleJson(string prefix = "") => $$"""
        {
          "version": 2,
          "model": {
            "version": 2,
            "nodes": {"island": {"latitude": 1, "longitude": 1} },
            "pools": {
              "{{prefix}}a>c": {"from": "a", "to": "c", "capacity": 10, "latency": "9ms", "link": "direct", "attributes": {"port": "1"} },
              "{{prefix}}a>b": {"from": "a", "to": "b", "capacity": 100, "latency": "1ms", "attributes": {"port": "2"} },
              "{{prefix}}b>c": {"from": "b", "to": "c", "capacity": 100, "latency": "1ms"}
            },
            "classes": {"gold": {"value": 4, "holdingTime": 10}, "bulk": {"value": 1, "holdingTime": 10} },
            "requestTypes": {
              "flow": {
                "arrivalRate": 1, "holdingTime": 1, "reward": 1,
                "patterns": {"path": {"uses": {"{{prefix}}b>c": 1, "{{prefix}}a>b": 1} } }
              }
            }
          },
          "ranking": [{"requestType": "flow", "pattern": "path"}]
        }
        """;

    public static Plan Triangle(string prefix = "") => Parse(TriangleJson(prefix));

    public static Plan Parse(string json)
    {
        var (plan, faults) = PlanFile.Read(Plans.Text(json));
        Assert.True(plan is not null, string.Join('\n', faults));
        return plan;
    }

    /// <summary>A one-way pool that is named after its ends.</summary>
    public static Pool Arc(string from, string to, long capacity) =>
        new($"{from}>{to}", capacity) { Ends = new PoolEnds(from, to, PoolEnds.DefaultLink(from, to)) };

    /// <summary>A plan with no prices and no request types.</summary>
    public static Plan Of(params IEnumerable<Pool> pools) => new(new Model(pools, requestTypes: []), Ranking: []);

    /// <summary>A request from a to c.</summary>
    public static DecideRequest Request(long bandwidth, string requestId = "") =>
        new() { Source = "a", Target = "c", Bandwidth = bandwidth, RequestId = requestId };

    public static string PoolsOf(IEnumerable<Hop> hops) => string.Join(' ', hops.Select(hop => hop.Pool));
}
