using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Tests.RoutedApi;
using Grpc.Core;

namespace AdmissionControl.Tests.Modifying;

/// <summary>
/// A small network for the tests of a flow's life. From home, one access link of 10 leads to a hub. From there the office is reached by
/// the link north, or in two hops by way of south. Each of those has 10 too.
/// </summary>
internal static class Diamond
{
    public const string Links = """
        version: 2
        pools:
          access: {from: home, to: hub, capacity: 10}
          north: {from: hub, to: office, capacity: 10, link: north, latency: 5ms}
          south-1: {from: hub, to: south, capacity: 10, link: south, latency: 1ms, attributes: {port: "3"}}
          south-2: {from: south, to: office, capacity: 10, latency: 1ms}

        """;

    /// <summary>A request type for the same flow, which is also a forecast, so that prices can refuse.</summary>
    public const string Types = """
        requestTypes:
          flow:
            arrivalRate: 1
            holdingTime: 10s
            reward: 1
            patterns:
              by-north: {uses: {access: 6, north: 6}}
              by-south: {uses: {access: 6, south-1: 6, south-2: 6}}

        """;

    public const string ByNorth = "access north";
    public const string BySouth = "access south-1 south-2";

    public static Plan Plan(string yaml = Links + Types) => Fjords.Unpriced(yaml);

    public static DecideRequest Request(long bandwidth, string source = "home") =>
        new() { Source = source, Target = "office", Bandwidth = bandwidth };

    public static async Task<ModifyResponse> ModifyAsync(this TestServer server, DecideResponse lease, ModifyRequest? change = null)
    {
        var request = new ModifyRequest(change ?? new ModifyRequest()) { LeaseId = lease.LeaseId };
        return await server.Caller.Admission.ModifyAsync(request, cancellationToken: Eventually.Cancel);
    }

    public static async Task SetCapacityAsync(this TestServer server, string pool, long capacity) =>
        await server.Caller.Operator.SetPoolCapacityAsync(new() { Pool = pool, Capacity = capacity }, cancellationToken: Eventually.Cancel);

    /// <summary>The pools that are in use, such as "access=6 north=6".</summary>
    public static async Task<string> UseAsync(this TestServer server)
    {
        var status = await server.Caller.StatusAsync();
        return Describe(status.Pools.Where(pool => pool.Used != 0).ToDictionary(pool => pool.Name, pool => pool.Used));
    }

    public static string Describe(IDictionary<string, long> uses) =>
        string.Join(' ', uses.OrderBy(use => use.Key, StringComparer.Ordinal).Select(use => $"{use.Key}={use.Value}"));

    public static async Task AssertErrorAsync(StatusCode code, string message, Task call)
    {
        var error = await Assert.ThrowsAsync<RpcException>(() => call);
        Assert.Equal(code, error.StatusCode);
        Assert.Contains(message, error.Status.Detail);
    }
}
