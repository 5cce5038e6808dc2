namespace AdmissionControl.Core;

/// <summary>
/// Finds the two paths of least total weight that share no link, by Suurballe's algorithm. It finds a pair whenever there is one. Only
/// one thread may use an instance at a time.
/// </summary>
/// <remarks>
/// Taking the lightest path and then looking for a second can fail, because the first may cut every other. So the second search may also
/// go backwards along the first path, which gives those links up. The links that are left of both make the pair.
/// </remarks>
internal sealed class SuurballeSearch(RoutingGraph graph)
{
    private const int None = ShortestPathTree.None;

    // Each hop weighs this much more, relative to the heaviest arc, so that of equal pairs the one with fewer hops wins.
    private const double RelativeHopWeight = 1e-12;

    private readonly ShortestPathTree _firstTree = new(graph);
    private readonly ShortestPathTree _pairTree = new(graph);
    private readonly RoutePath _path = new(graph);
    private readonly NodeQueue _queue = new(capacity: graph.Arcs.Length + graph.Nodes.Length);
    private readonly double[] _weights = ArcTable.CreateWeights(graph);
    private readonly double[] _pairWeights = ArcTable.CreateWeights(graph);
    private readonly bool[] _isLinkOnFirstPath = new bool[graph.Links.Length];

    // For each node: the first path's arc into it, and the second search's distance and last arc.
    private readonly int[] _firstPathArcs = new int[graph.Nodes.Length];
    private readonly double[] _distances = new double[graph.Nodes.Length];
    private readonly int[] _parentArcs = new int[graph.Nodes.Length];
    private readonly bool[] _isSettled = new bool[graph.Nodes.Length];

    /// <returns>The pair, with its lighter path as the main one, or null if there is none.</returns>
    public PathPair? Find(int source, int target, ArcTable weights)
    {
        CopyWithHopWeight(weights);
        _firstTree.Grow(source, new ArcTable(_weights));
        if (!_firstTree.Reaches(target))
        {
            return null;
        }

        _firstTree.CopyPathTo(target, _path);
        MarkFirstPath();
        if (!TrySearchAgain(source, target))
        {
            return null;
        }

        MergeSecondPath(source, target);
        var main = TakePathOfPair(source, target);
        var backup = TakePathOfPair(source, target);
        return new PathPair(main, backup);
    }

    private void CopyWithHopWeight(ArcTable weights)
    {
        var heaviest = 0.0;
        foreach (ref readonly var arc in graph.Arcs.AsSpan())
        {
            var weight = weights.WeightOf(arc);
            if (double.IsFinite(weight))
            {
                heaviest = Math.Max(heaviest, weight);
            }
        }

        var hopWeight = heaviest > 0 ? heaviest * RelativeHopWeight : 1;
        foreach (ref readonly var arc in graph.Arcs.AsSpan())
        {
            _weights[arc.DirectedPool] = weights.WeightOf(arc) + hopWeight;
        }
    }

    private void MarkFirstPath()
    {
        Array.Clear(_isLinkOnFirstPath);
        Array.Fill(_firstPathArcs, None);
        Array.Fill(_pairWeights, double.PositiveInfinity);
        foreach (var position in _path.Arcs)
        {
            var arc = graph.Arcs[position];
            _isLinkOnFirstPath[arc.Link] = true;
            _firstPathArcs[arc.To] = position;
            _pairWeights[arc.DirectedPool] = _weights[arc.DirectedPool];
        }
    }

    /// <summary>
    /// Dijkstra's algorithm on what the first path leaves. Going backwards along that path would have a negative weight, so each weight
    /// is reduced by the difference of its ends' distances in the first tree. That makes those steps zero, and no step negative.
    /// </summary>
    private bool TrySearchAgain(int source, int target)
    {
        Array.Fill(_distances, double.PositiveInfinity);
        Array.Clear(_isSettled);
        _queue.Clear();
        Reach(source, distance: 0, parentArc: None);
        while (!_isSettled[target] && _queue.TryTakeNearest(out var node))
        {
            if (!_isSettled[node])
            {
                _isSettled[node] = true;
                RelaxArcsOf(node);
            }
        }

        return _isSettled[target];
    }

    private void RelaxArcsOf(int node)
    {
        var firstPathArc = _firstPathArcs[node];
        if (firstPathArc != None)
        {
            Reach(graph.Arcs[firstPathArc].From, _distances[node], firstPathArc);
        }

        foreach (var position in graph.ArcsFrom(node))
        {
            var arc = graph.Arcs[position];
            var weight = _weights[arc.DirectedPool];
            if (double.IsFinite(weight) && !_isLinkOnFirstPath[arc.Link])
            {
                // Rounding could make this slightly negative.
                var reducedWeight = Math.Max(0, weight + _firstTree.DistanceOf(node) - _firstTree.DistanceOf(arc.To));
                Reach(arc.To, _distances[node] + reducedWeight, position);
            }
        }
    }

    private void Reach(int node, double distance, int parentArc)
    {
        if (distance < _distances[node])
        {
            _distances[node] = distance;
            _parentArcs[node] = parentArc;
            _queue.Add(node, distance, hops: 0);
        }
    }

    /// <summary>Adds the second path's arcs to the pair's, and removes those of the first that it went backwards along.</summary>
    private void MergeSecondPath(int source, int target)
    {
        var node = target;
        while (node != source)
        {
            var arc = graph.Arcs[_parentArcs[node]];
            var wentBackwards = arc.From == node;
            _pairWeights[arc.DirectedPool] = wentBackwards ? double.PositiveInfinity : _weights[arc.DirectedPool];
            node = wentBackwards ? arc.To : arc.From;
        }
    }

    /// <summary>Removes the lightest path from the pair's arcs. They carry a flow of two, so whichever is taken, another is left.</summary>
    private int[] TakePathOfPair(int source, int target)
    {
        _pairTree.Grow(source, new ArcTable(_pairWeights), stopAt: target);
        _pairTree.CopyPathTo(target, _path);
        foreach (var arc in _path.Arcs)
        {
            _pairWeights[graph.Arcs[arc].DirectedPool] = double.PositiveInfinity;
        }

        return _path.Arcs.ToArray();
    }
}
