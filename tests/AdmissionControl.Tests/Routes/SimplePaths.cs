using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>One pool, crossed in one direction.</summary>
internal sealed record Crossing(int Pool, string From, string To);

/// <summary>Lists paths by brute force. It reads only the pools' ends, so that it shares no code with the searches under test.</summary>
internal static class SimplePaths
{
    /// <summary>Lists every path between two nodes that visits no node twice.</summary>
    public static List<Crossing[]> Between(Model model, string source, string target)
    {
        var crossings = ListCrossings(model).ToLookup(crossing => crossing.From);
        List<Crossing[]> paths = [];
        Extend([], source);
        return paths;

        void Extend(Crossing[] path, string node)
        {
            if (node == target)
            {
                paths.Add(path);
                return;
            }

            foreach (var next in crossings[node].Where(next => path.All(earlier => earlier.From != next.To)))
            {
                Extend([.. path, next], next.To);
            }
        }
    }

    /// <summary>Converts positions in <see cref="RoutingGraph.Arcs"/> to crossings.</summary>
    public static Crossing[] Of(Model model, ReadOnlySpan<int> path)
    {
        var graph = model.Graph;
        var arcs = path.ToArray().Select(position => graph.Arcs[position]);
        return [.. arcs.Select(arc => new Crossing(arc.Pool, graph.Nodes[arc.From], graph.Nodes[arc.To]))];
    }

    private static IEnumerable<Crossing> ListCrossings(Model model)
    {
        foreach (var (position, pool) in model.Pools.Index())
        {
            if (pool.Ends is not { } ends)
            {
                continue;
            }

            yield return new Crossing(position, ends.From, ends.To);
            if (ends.TwoWay)
            {
                yield return new Crossing(position, ends.To, ends.From);
            }
        }
    }
}
