using AdmissionControl.Core;

namespace AdmissionControl.Tests.RoutedApi;

/// <summary>Creates small random networks with prices, and random requests on them.</summary>
internal static class RandomRoutes
{
    private const int NodeCount = 6;
    private const long NsPerMs = 1_000_000;

    public static Plan NextPlan(Random random)
    {
        var pools = Enumerable.Range(0, random.Next(6, 18)).Select(number => NextPool(random, number)).ToList();
        var routing = new Routing
        {
            Classes = [new RouteClass("plain", [new(1, 1)]), new RouteClass("vital", [new(1, 1)]) { AlwaysAdmit = true }],
        };
        if (random.Next(4) > 0)
        {
            routing = routing with { Demands = [new RouteDemand(pools[0].Ends!.From, pools[0].Ends!.To, Traffic: 5)] };
        }

        var curves = pools.Select(_ => new PriceCurve(step: 2, [0.5 + random.NextDouble(), random.NextDouble() / 2, 0]));
        return new Plan(new Model(pools, [], routing), Ranking: []) { Prices = [.. curves] };
    }

    public static RouteRequest NextRequest(Random random, RoutingGraph graph)
    {
        var nodes = Enumerable.Range(0, graph.Nodes.Length).ToArray();
        random.Shuffle(nodes);
        int[] links = [random.Next(graph.Links.Length)];
        return new RouteRequest(nodes[0], nodes[1], Bandwidth: random.Next(1, 7), Class: random.Next(2))
        {
            MaxHops = random.Next(3) == 0 ? random.Next(1, 4) : null,
            MaxLatencyNs = random.Next(3) == 0 ? random.Next(1, 9) * NsPerMs : null,
            AvoidLinks = links.Take(random.Next(2)).ToArray(),
            AvoidNodes = nodes.Skip(2).Take(random.Next(2)).ToArray(),
        };
    }

    private static Pool NextPool(Random random, int number)
    {
        var from = random.Next(NodeCount);
        var to = (from + random.Next(1, NodeCount)) % NodeCount;
        var ends = new PoolEnds($"n{from}", $"n{to}", $"link{number}")
        {
            TwoWay = random.Next(2) == 0,
            LatencyNs = random.Next(5) * NsPerMs,
        };
        return new Pool($"pool{number}", Capacity: random.Next(12)) { Ends = ends };
    }
}
