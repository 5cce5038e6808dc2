namespace AdmissionControl.Core;

/// <summary>
/// Finds the lightest path of at most a given number of hops, exactly, by the Bellman-Ford algorithm. Round n extends by one arc each
/// path that round n − 1 improved, so the work is at most the number of hops times the number of arcs.
/// </summary>
/// <remarks>
/// A node's path is replaced only by a strictly lighter one. No weight is negative, so the paths are simple, and of equal paths the one
/// with fewer hops wins. Only one thread may use an instance at a time.
/// </remarks>
internal sealed class HopLimitedSearch
{
    private const int None = -1;

    // A search makes at most one label for each node in each round. This many are enough for every graph of up to 256 nodes. In a
    // larger one the list may have to grow, and then keeps its size.
    private const int MaxInitialLabels = 256 * 256;

    private readonly RoutingGraph _graph;

    // In order of round. Paths share their beginnings, so a label holds only the last arc of its path.
    private readonly List<Label> _labels;

    // For each node, the position of the label of its lightest path so far.
    private readonly int[] _bestLabels;

    public HopLimitedSearch(RoutingGraph graph)
    {
        var nodeCount = graph.Nodes.Length;
        _graph = graph;
        _labels = new List<Label>((int)Math.Min(MaxInitialLabels, (long)nodeCount * nodeCount));
        _bestLabels = new int[nodeCount];
    }

    /// <returns>Whether there is such a path. If so, it is left in <paramref name="path"/>.</returns>
    public bool TryFind<TWeights>(int source, int target, int maxHops, TWeights weights, RoutePath path)
        where TWeights : struct, IArcWeights
    {
        Array.Fill(_bestLabels, None);
        _labels.Clear();
        _labels.Add(new Label(source, Distance: 0, Arc: None, Parent: None));
        _bestLabels[source] = 0;

        var firstToExtend = 0;
        for (var round = 0; round < maxHops && firstToExtend < _labels.Count; round++)
        {
            var firstOfRound = _labels.Count;
            for (var label = firstToExtend; label < firstOfRound; label++)
            {
                Extend(label, firstOfRound, target, ref weights);
            }

            firstToExtend = firstOfRound;
        }

        if (_bestLabels[target] == None)
        {
            return false;
        }

        path.Clear();
        for (var label = _labels[_bestLabels[target]]; label.Arc != None; label = _labels[label.Parent])
        {
            path.Prepend(label.Arc);
        }

        return true;
    }

    private void Extend<TWeights>(int parent, int firstOfRound, int target, ref TWeights weights)
        where TWeights : struct, IArcWeights
    {
        var from = _labels[parent];
        foreach (var position in _graph.ArcsFrom(from.Node))
        {
            var arc = _graph.Arcs[position];
            var distance = from.Distance + weights.WeightOf(arc);
            if (distance >= BestDistanceOf(arc.To) || distance >= BestDistanceOf(target))
            {
                continue;
            }

            // The label of an earlier round must stay, because longer paths may start with it.
            var label = new Label(arc.To, distance, position, parent);
            if (_bestLabels[arc.To] >= firstOfRound)
            {
                _labels[_bestLabels[arc.To]] = label;
            }
            else
            {
                _bestLabels[arc.To] = _labels.Count;
                _labels.Add(label);
            }
        }
    }

    private double BestDistanceOf(int node) => _bestLabels[node] == None ? double.PositiveInfinity : _labels[_bestLabels[node]].Distance;

    /// <summary>A path from the source to a node: the path of the label at <paramref name="Parent"/>, and one more arc.</summary>
    private readonly record struct Label(int Node, double Distance, int Arc, int Parent);
}
