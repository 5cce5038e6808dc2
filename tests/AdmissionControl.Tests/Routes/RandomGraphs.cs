using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Creates graphs that are small enough for every path to be listed.</summary>
internal static class RandomGraphs
{
    /// <summary>Creates pools with random ends and a capacity of 1. Some are two-way, some are parallel, and some share a link.</summary>
    public static List<Pool> Pools(Random random, int nodeCount, int poolCount)
    {
        List<Pool> pools = [];
        for (var pool = 0; pool < poolCount; pool++)
        {
            var (from, to) = TwoOf(random, nodeCount);
            var link = PoolEnds.DefaultLink($"n{from}", $"n{to}") + random.Pick("", "", "-spare");
            var ends = new PoolEnds($"n{from}", $"n{to}", link) { TwoWay = random.Next(2) == 0, LatencyNs = random.Next(6) };
            pools.Add(new Pool($"p{pool}", Capacity: 1) { Ends = ends });
        }

        return pools;
    }

    /// <summary>Picks two different numbers below <paramref name="count"/>.</summary>
    public static (int First, int Second) TwoOf(Random random, int count)
    {
        var first = random.Next(count);
        return (first, (first + random.Next(1, count)) % count);
    }

    /// <summary>Creates a one-way pool that is a link of its own.</summary>
    public static Pool Link(string name, string from, string to, long capacity, long latencyNs = 0) =>
        new(name, capacity) { Ends = new PoolEnds(from, to, name) { LatencyNs = latencyNs } };
}
