using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>The directed graph that a model's pools with ends form. It is immutable, and does not depend on capacities.</summary>
internal sealed class RoutingGraph
{
    private readonly Dictionary<string, int> _nodesByName = [];
    private readonly Dictionary<string, int> _linksByName = [];
    private readonly int[][] _arcsFrom;
    private readonly int[][] _arcsTo;

    /// <param name="declaredNodes">Nodes to include even if no pool reaches them.</param>
    public RoutingGraph(IEnumerable<Pool> pools, IEnumerable<NodeDetails> declaredNodes)
    {
        List<GraphArc> arcs = [];
        foreach (var (position, pool) in pools.Index())
        {
            if (pool.Ends is not { } ends)
            {
                continue;
            }

            var from = GetOrAdd(_nodesByName, ends.From);
            var to = GetOrAdd(_nodesByName, ends.To);
            var link = GetOrAdd(_linksByName, ends.Link);
            arcs.Add(new GraphArc(position, from, to, link, ends.LatencyNs));
            if (ends.TwoWay)
            {
                arcs.Add(new GraphArc(position, From: to, To: from, link, ends.LatencyNs));
            }
        }

        foreach (var node in declaredNodes)
        {
            _nodesByName.TryAdd(node.Name, _nodesByName.Count);
        }

        Arcs = [.. arcs];
        Nodes = ListInOrder(_nodesByName);
        Links = ListInOrder(_linksByName);
        _arcsFrom = GroupArcs(arc => arc.From);
        _arcsTo = GroupArcs(arc => arc.To);
    }

    /// <summary>The names of the nodes, in the order in which the pools first name them.</summary>
    public ImmutableArray<string> Nodes { get; }

    /// <summary>The names of the links, in the order in which the pools first name them.</summary>
    public ImmutableArray<string> Links { get; }

    /// <summary>The arcs, in the order of their pools.</summary>
    public ImmutableArray<GraphArc> Arcs { get; }

    /// <summary>Whether no pool has ends.</summary>
    public bool IsEmpty => Arcs.IsEmpty;

    /// <summary>Returns the position of a node in <see cref="Nodes"/>, or -1 if there is none of that name.</summary>
    public int FindNode(string name) => _nodesByName.GetValueOrDefault(name, -1);

    /// <summary>Returns the position of a link in <see cref="Links"/>, or -1 if there is none of that name.</summary>
    public int FindLink(string name) => _linksByName.GetValueOrDefault(name, -1);

    /// <summary>The positions in <see cref="Arcs"/> of the arcs that leave a node.</summary>
    public ReadOnlySpan<int> ArcsFrom(int node) => _arcsFrom[node];

    /// <summary>The positions in <see cref="Arcs"/> of the arcs that enter a node.</summary>
    public ReadOnlySpan<int> ArcsTo(int node) => _arcsTo[node];

    private static int GetOrAdd(Dictionary<string, int> positions, string name)
    {
        positions.TryAdd(name, positions.Count);
        return positions[name];
    }

    private static ImmutableArray<string> ListInOrder(Dictionary<string, int> positions) =>
        [.. positions.OrderBy(entry => entry.Value).Select(entry => entry.Key)];

    private int[][] GroupArcs(Func<GraphArc, int> nodeOf)
    {
        var arcsByNode = Enumerable.Range(0, Arcs.Length).ToLookup(arc => nodeOf(Arcs[arc]));
        return [.. Enumerable.Range(0, Nodes.Length).Select(node => arcsByNode[node].ToArray())];
    }
}
