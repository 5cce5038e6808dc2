namespace AdmissionControl.Core;

/// <summary>The hops that one model's arcs and patterns stand for.</summary>
internal sealed class PlanHops
{
    private const int NoArc = -1;

    private readonly RoutingGraph _graph;
    private readonly GrantedHop[] _hopsByArc;

    // A two-way pool has a second arc, right after its first.
    private readonly int[] _firstArcByPool;

    /// <param name="previous">Its hops are reused where they are equal, so that the number of hops does not grow with each swap.</param>
    public PlanHops(Model model, PlanHops? previous)
    {
        _graph = model.Graph;
        _hopsByArc = new GrantedHop[_graph.Arcs.Length];
        _firstArcByPool = new int[model.Pools.Length];
        Array.Fill(_firstArcByPool, NoArc);

        var previousHops = previous?._hopsByArc.ToHashSet() ?? [];
        foreach (var (position, arc) in _graph.Arcs.Index())
        {
            var pool = model.Pools[arc.Pool];
            var ends = pool.Ends!;
            var hop = new GrantedHop(pool.Name, ends.Link, _graph.Nodes[arc.From], _graph.Nodes[arc.To], ends.Attributes);
            _hopsByArc[position] = previousHops.TryGetValue(hop, out var equalHop) ? equalHop : hop;
            if (_firstArcByPool[arc.Pool] == NoArc)
            {
                _firstArcByPool[arc.Pool] = position;
            }
        }
    }

    /// <param name="arcs">Positions in <see cref="RoutingGraph.Arcs"/>.</param>
    public GrantedHop[] OfPath(ReadOnlySpan<int> arcs)
    {
        var hops = new GrantedHop[arcs.Length];
        for (var index = 0; index < hops.Length; index++)
        {
            hops[index] = _hopsByArc[arcs[index]];
        }

        return hops;
    }

    /// <summary>The grant of a request by its ends that takes these paths.</summary>
    public Grant CreateGrant(RouteTerms terms, FlowPaths paths, string? label)
    {
        var extraPaths = ExtraPaths.Create(OfPath(paths.Backup?.Arcs), OfPath(paths.Main.ReturnArcs), OfPath(paths.Backup?.ReturnArcs));
        return new Grant(terms, OfPath(paths.Main.Arcs), label) { ExtraPaths = extraPaths };
    }

    /// <summary>
    /// The hops of the one simple path that a pattern's pools form, in whatever order it lists them. If all the pools are two-way,
    /// the path starts at the end whose pool is listed first, and a single pool is crossed from its "from".
    /// </summary>
    /// <returns>No hops if the pools form no such path, or one of them has no ends.</returns>
    public GrantedHop[] OfPattern(Pattern pattern)
    {
        if (_graph.IsEmpty || pattern.Uses.Any(use => _firstArcByPool[use.Pool] == NoArc))
        {
            return [];
        }

        var pools = pattern.Uses.Select(use => use.Pool).ToList();
        var arcsByStart = pools.SelectMany(ArcsOf).ToLookup(arc => _graph.Arcs[arc].From);
        var poolCountsByNode = pools.SelectMany(NodesOf).CountBy(node => node).ToDictionary();

        // A path can start only at a node that a single pool touches, and it has two of those.
        var ends = pools.SelectMany(NodesOf).Where(node => poolCountsByNode[node] == 1).ToList();
        if (ends.Count != 2 || poolCountsByNode.Values.Any(count => count > 2))
        {
            return [];
        }

        foreach (var start in ends)
        {
            var path = Walk(start, arcsByStart);
            if (path.Count == pools.Count)
            {
                return OfPath([.. path]);
            }
        }

        return [];
    }

    private int[] NodesOf(int pool)
    {
        var arc = _graph.Arcs[_firstArcByPool[pool]];
        return [arc.From, arc.To];
    }

    private IEnumerable<int> ArcsOf(int pool)
    {
        for (var arc = _firstArcByPool[pool]; arc < _graph.Arcs.Length && _graph.Arcs[arc].Pool == pool; arc++)
        {
            yield return arc;
        }
    }

    /// <summary>Follows arcs from an end while one leads on. No node has over two pools, so there is no choice and no loop.</summary>
    private List<int> Walk(int start, ILookup<int, int> arcsByStart)
    {
        List<int> path = [];
        var node = start;
        var lastPool = -1;
        while (true)
        {
            var next = arcsByStart[node].FirstOrDefault(arc => _graph.Arcs[arc].Pool != lastPool, NoArc);
            if (next == NoArc)
            {
                return path;
            }

            path.Add(next);
            node = _graph.Arcs[next].To;
            lastPool = _graph.Arcs[next].Pool;
        }
    }
}
