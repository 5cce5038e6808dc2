namespace AdmissionControl.Core;

/// <summary>
/// Dijkstra's algorithm, with working space that is allocated once. Of two paths of equal weight, the one with fewer hops wins. Only one
/// thread may use an instance at a time.
/// </summary>
internal sealed class ShortestPathTree
{
    /// <summary>Stands for no node, or no arc.</summary>
    public const int None = -1;

    private readonly RoutingGraph _graph;
    private readonly bool _isTowardsRoot;
    private readonly double[] _distances;
    private readonly int[] _hops;
    private readonly int[] _parentArcs;
    private readonly bool[] _isSettled;
    private readonly int[] _settledNodes;
    private readonly NodeQueue _queue;
    private int _settledCount;

    /// <param name="towardsRoot">Whether to find the paths that end at the root, in place of those that start there.</param>
    public ShortestPathTree(RoutingGraph graph, bool towardsRoot = false)
    {
        var nodeCount = graph.Nodes.Length;
        _graph = graph;
        _isTowardsRoot = towardsRoot;
        _distances = new double[nodeCount];
        _hops = new int[nodeCount];
        _parentArcs = new int[nodeCount];
        _isSettled = new bool[nodeCount];
        _settledNodes = new int[nodeCount];
        _queue = new NodeQueue(capacity: graph.Arcs.Length + 1);
    }

    /// <summary>The nodes whose paths the last search found, from the root to the furthest.</summary>
    public ReadOnlySpan<int> SettledNodes => _settledNodes.AsSpan(0, _settledCount);

    /// <summary>Whether the last search found the node's path.</summary>
    public bool Reaches(int node) => _isSettled[node];

    /// <summary>The weight of the path of a node that the tree <see cref="Reaches"/>.</summary>
    public double DistanceOf(int node) => _distances[node];

    /// <summary>The arc that joins a node that the tree <see cref="Reaches"/> to its parent, or <see cref="None"/> for the root.</summary>
    public int ParentArcOf(int node) => _parentArcs[node];

    /// <summary>Finds the paths of the nodes in order of distance, and replaces the result of the last search.</summary>
    /// <param name="stopAt">A node after which no more paths are needed, or <see cref="None"/>.</param>
    /// <param name="maxDistance">Paths that weigh more than this are not needed.</param>
    public void Grow<TWeights>(int root, TWeights weights, int stopAt = None, double maxDistance = double.MaxValue)
        where TWeights : struct, IArcWeights
    {
        Array.Fill(_distances, double.PositiveInfinity);
        Array.Clear(_isSettled);
        _settledCount = 0;
        _queue.Clear();

        _distances[root] = 0;
        _hops[root] = 0;
        _parentArcs[root] = None;
        _queue.Add(root, distance: 0, hops: 0);
        while (_queue.TryTakeNearest(out var node))
        {
            // A node is queued again whenever a better path to it is found, so its older entries are stale.
            if (_isSettled[node])
            {
                continue;
            }

            _isSettled[node] = true;
            _settledNodes[_settledCount] = node;
            _settledCount++;
            if (node == stopAt)
            {
                return;
            }

            RelaxArcsOf(node, ref weights, maxDistance);
        }
    }

    /// <summary>Copies the path from the root to a node that the tree <see cref="Reaches"/>. The tree must lead from its root.</summary>
    public void CopyPathTo(int node, RoutePath path)
    {
        path.Clear();
        for (var arc = _parentArcs[node]; arc != None; arc = _parentArcs[_graph.Arcs[arc].From])
        {
            path.Prepend(arc);
        }
    }

    private void RelaxArcsOf<TWeights>(int node, ref TWeights weights, double maxDistance)
        where TWeights : struct, IArcWeights
    {
        var arcs = _graph.Arcs.AsSpan();
        var hops = _hops[node] + 1;
        var positions = _isTowardsRoot ? _graph.ArcsTo(node) : _graph.ArcsFrom(node);
        foreach (var position in positions)
        {
            ref readonly var arc = ref arcs[position];
            var neighbour = _isTowardsRoot ? arc.From : arc.To;
            if (_isSettled[neighbour])
            {
                continue;
            }

            var distance = _distances[node] + weights.WeightOf(arc);
            if (distance > maxDistance || distance > _distances[neighbour])
            {
                continue;
            }

            if (distance < _distances[neighbour] || hops < _hops[neighbour])
            {
                _distances[neighbour] = distance;
                _hops[neighbour] = hops;
                _parentArcs[neighbour] = position;
                _queue.Add(neighbour, distance, hops);
            }
        }
    }
}
