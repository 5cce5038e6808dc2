using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>For each hop of a cheapest path, finds the price of the cheapest path that avoids it, without a search for each hop.</summary>
/// <remarks>
/// A detour follows the tree from the source, crosses one arc that is not on the path, and follows the tree to the target. It avoids the
/// hops between where it leaves the path and where it joins it again. Where both directions of each link have the same price, the
/// cheapest detour is the cheapest path that avoids the hop. Otherwise it is nearly always so, and is never cheaper.
/// </remarks>
internal sealed class DetourFinder(RoutingGraph graph)
{
    private const int OffPath = -1;

    // For each node, how many hops from the source it is on the path.
    private readonly int[] _placeOnPath = new int[graph.Nodes.Length];

    // For each node, the place at which its path from the source leaves the path, and at which its path to the target joins it.
    private readonly int[] _leavesAt = new int[graph.Nodes.Length];
    private readonly int[] _joinsAt = new int[graph.Nodes.Length];

    private readonly bool[] _isArcOnPath = new bool[graph.Arcs.Length];
    private readonly double[] _pricesAvoiding = new double[graph.Nodes.Length];

    public bool IsOnPath(int arc) => _isArcOnPath[arc];

    /// <summary>The price of the cheapest detour around a hop of the path, or infinity if there is none.</summary>
    public double PriceAvoiding(int hop) => _pricesAvoiding[hop];

    /// <param name="path">The path that <paramref name="fromSource"/> gives to the target. It may be empty.</param>
    /// <param name="prices">The prices of the pools, under which both trees were grown.</param>
    public void Find(RoutePath path, ShortestPathTree fromSource, ShortestPathTree toTarget, double[] prices)
    {
        Array.Clear(_isArcOnPath);
        if (path.Hops == 0)
        {
            return;
        }

        MarkPath(path);
        FindPlaces(fromSource, _leavesAt, isTowardsTarget: false);
        FindPlaces(toTarget, _joinsAt, isTowardsTarget: true);

        Array.Fill(_pricesAvoiding, double.PositiveInfinity, startIndex: 0, path.Hops);
        var arcs = graph.Arcs.AsSpan();
        for (var position = 0; position < arcs.Length; position++)
        {
            ref readonly var arc = ref arcs[position];
            if (_isArcOnPath[position] || !fromSource.Reaches(arc.From) || !toTarget.Reaches(arc.To))
            {
                continue;
            }

            var price = fromSource.DistanceOf(arc.From) + prices[arc.Pool] + toTarget.DistanceOf(arc.To);
            for (var hop = _leavesAt[arc.From]; hop < _joinsAt[arc.To]; hop++)
            {
                _pricesAvoiding[hop] = double.MinNative(_pricesAvoiding[hop], price);
            }
        }
    }

    private void MarkPath(RoutePath path)
    {
        Array.Fill(_placeOnPath, OffPath);
        for (var hop = 0; hop < path.Hops; hop++)
        {
            var arc = path.Arcs[hop];
            _isArcOnPath[arc] = true;
            _placeOnPath[graph.Arcs[arc].From] = hop;
            _placeOnPath[graph.Arcs[arc].To] = hop + 1;
        }
    }

    /// <summary>Gives each node the place of its nearest ancestor on the path. A tree settles each parent before its children.</summary>
    private void FindPlaces(ShortestPathTree tree, int[] places, bool isTowardsTarget)
    {
        foreach (var node in tree.SettledNodes)
        {
            places[node] = _placeOnPath[node];
            if (places[node] == OffPath)
            {
                var arc = graph.Arcs[tree.ParentArcOf(node)];
                places[node] = places[isTowardsTarget ? arc.To : arc.From];
            }
        }
    }
}
