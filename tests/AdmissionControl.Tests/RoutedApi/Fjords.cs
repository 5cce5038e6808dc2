using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.RoutedApi;

/// <summary>
/// A small network for the tests of requests by their ends. From oslo to bergen there is a narrow, slow link, and a wide, quick way
/// through voss. No link leads to bodo.
/// </summary>
internal static class Fjords
{
    public const string Links = """
        version: 2
        unit: Mbit/s
        pools:
          direct: {from: oslo, to: bergen, capacity: 1G, latency: 9ms, link: coast}
          east: {from: oslo, to: voss, capacity: 10G, latency: 2ms, attributes: {port: "2"}}
          west: {from: voss, to: bergen, capacity: 5G, latency: 1.5ms}
          north: {from: bodo, to: oslo, capacity: 1G}

        """;

    public const string Classes = """
        classes:
          standard: {value: 1, holdingTime: 10s, sizes: {500: 1}}
          gold: {value: 4, holdingTime: 10s, sizes: {250: 1}}
          vital: {value: 1, holdingTime: 10s, sizes: {100: 1}, share: 0, alwaysAdmit: true}

        """;

    public const string Demands = """
        demands:
          - {from: oslo, to: bergen, traffic: 6000}

        """;

    /// <summary>A request type that shares the direct link.</summary>
    public const string Types = """
        requestTypes:
          flow: {arrivalRate: 1, holdingTime: 10s, reward: 1000, patterns: {path: {uses: {direct: 100}}}}

        """;

    public static Model Read(string yaml)
    {
        var result = ModelFile.Read(Plans.Text(yaml));
        Assert.True(result.Value is not null, string.Join('\n', result.Faults));
        return result.Value;
    }

    /// <summary>A plan without prices, which gives the fewest hops.</summary>
    public static Plan Unpriced(string yaml = Links) => Plans.InFileOrder(Read(yaml));

    /// <summary>A plan in which a unit costs 0.25 on each hop, but 2 for the last 1,000 units of west.</summary>
    public static Plan Priced(string yaml = Links + Classes + Demands)
    {
        var flat = new PriceCurve(step: 1, [0.25]);
        return Unpriced(yaml) with { Prices = [flat, flat, new PriceCurve(step: 1000, [2, 0.25]), flat] };
    }

    public static DecideRequest Request(long bandwidth, string serviceClass = "") =>
        new() { Source = "oslo", Target = "bergen", Bandwidth = bandwidth, ServiceClass = serviceClass };

    public static async Task<DecideResponse> DecideAsync(this TestServer server, DecideRequest request) =>
        await server.Caller.Admission.DecideAsync(request, cancellationToken: Eventually.Cancel);

    public static Task<CommandRun> RunAsync(this TestServer server, params string[] args) =>
        CommandRun.OfAsync([.. args, "--server", server.Caller.GrpcUrl]);
}
