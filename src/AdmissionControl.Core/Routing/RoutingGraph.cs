using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>The directed graph that a model's pools with ends form. It is immutable, and does not depend on capacities.</summary>
internal sealed class RoutingGraph
{
    private readonly Dictionary<string, int> _nodesByName = [];
    private readonly Dictionary<string, int> _linksByName = [];
    private readonly Dictionary<string, int[]> _arcsByPoolName = [];
    private readonly int[][] _arcsFrom;
    private readonly int[][] _arcsTo;
    private readonly int[][] _arcsOfLink;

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
            _arcsByPoolName[pool.Name] = ends.TwoWay ? [arcs.Count, arcs.Count + 1] : [arcs.Count];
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
        _arcsFrom = GroupArcs(Nodes.Length, arc => arc.From);
        _arcsTo = GroupArcs(Nodes.Length, arc => arc.To);
        _arcsOfLink = GroupArcs(Links.Length, arc => arc.Link);
    }

    /// <summary>Copies a graph, with arcs that differ only in their latencies.</summary>
    private RoutingGraph(RoutingGraph original, ImmutableArray<GraphArc> arcs)
    {
        _nodesByName = original._nodesByName;
        _linksByName = original._linksByName;
        _arcsByPoolName = original._arcsByPoolName;
        _arcsFrom = original._arcsFrom;
        _arcsTo = original._arcsTo;
        _arcsOfLink = original._arcsOfLink;
        Nodes = original.Nodes;
        Links = original.Links;
        Arcs = arcs;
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

    /// <summary>The positions in <see cref="Arcs"/> of a link's arcs, in both directions.</summary>
    public ReadOnlySpan<int> ArcsOfLink(int link) => _arcsOfLink[link];

    /// <summary>The positions in <see cref="Arcs"/> of a pool's one or two arcs. There are none if no pool of that name has ends.</summary>
    public ReadOnlySpan<int> ArcsOfPool(string name) => _arcsByPoolName.GetValueOrDefault(name);

    /// <summary>Returns the position of the arc by which a pool leaves a node, or -1 if there is none.</summary>
    public int FindArc(string pool, string from)
    {
        foreach (var arc in ArcsOfPool(pool))
        {
            if (Nodes[Arcs[arc].From] == from)
            {
                return arc;
            }
        }

        return -1;
    }

    /// <summary>
    /// The same graph, in which no arc is quicker than any in the other direction of its link. A path that is within a limit on latency
    /// here is within it both ways.
    /// </summary>
    public RoutingGraph WithSlowerDirections()
    {
        var slowest = Arcs.AggregateBy(arc => (arc.Link, arc.From), seed: 0L, (ns, arc) => Math.Max(ns, arc.LatencyNs)).ToDictionary();
        var arcs = Arcs.Select(arc => arc with { LatencyNs = Math.Max(arc.LatencyNs, slowest.GetValueOrDefault((arc.Link, arc.To))) });
        return new RoutingGraph(this, [.. arcs]);
    }

    /// <summary>The arcs of a link, or those that leave or enter a node. There are none if the graph does not have it.</summary>
    public int[] ArcsOf(NetworkElement element)
    {
        if (element.Kind == ElementKind.Link)
        {
            var link = FindLink(element.Name);
            return link < 0 ? [] : [.. ArcsOfLink(link)];
        }

        var node = FindNode(element.Name);
        return node < 0 ? [] : [.. ArcsFrom(node), .. ArcsTo(node)];
    }

    private static int GetOrAdd(Dictionary<string, int> positions, string name)
    {
        positions.TryAdd(name, positions.Count);
        return positions[name];
    }

    private static ImmutableArray<string> ListInOrder(Dictionary<string, int> positions) =>
        [.. positions.OrderBy(entry => entry.Value).Select(entry => entry.Key)];

    private int[][] GroupArcs(int groupCount, Func<GraphArc, int> groupOf)
    {
        var arcsByGroup = Enumerable.Range(0, Arcs.Length).ToLookup(arc => groupOf(Arcs[arc]));
        return [.. Enumerable.Range(0, groupCount).Select(group => arcsByGroup[group].ToArray())];
    }
}
