using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Client;

/// <summary>A network with three ways from a to z, of one, two and three hops. Only the first two have a way back.</summary>
internal static class ThreeWays
{
    public static Plan Plan { get; } = Fjords.Unpriced("""
        version: 2
        unit: Mbit/s
        pools:
          az: {from: a, to: z, capacity: 5G, latency: 1ms}
          za: {from: z, to: a, capacity: 5G}
          ab: {from: a, to: b, capacity: 10G}
          ba: {from: b, to: a, capacity: 5G}
          bz: {from: b, to: z, capacity: 10G}
          zb: {from: z, to: b, capacity: 5G}
          ac: {from: a, to: c, capacity: 10G}
          cd: {from: c, to: d, capacity: 10G}
          dz: {from: d, to: z, capacity: 10G}
        requestTypes:
          flow: {arrivalRate: 1, holdingTime: 10s, reward: 1, patterns: {short: {uses: {az: 1}}, long: {uses: {ab: 1, bz: 1}}}}
        """);

    /// <summary>Names a path by its pools, as in "ab bz".</summary>
    public static string Pools(this IEnumerable<Hop> hops) => string.Join(' ', hops.Select(hop => hop.Pool));
}
