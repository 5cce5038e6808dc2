namespace AdmissionControl.Core;

/// <summary>
/// Weighs every arc for one request. For a bidirectional request an arc stands for itself and the best way back over its link, so the
/// searches need know nothing of the way back. Only one thread may use an instance at a time.
/// </summary>
internal sealed class FlowWeights(RoutingGraph graph, Router router)
{
    private const int NoArc = -1;

    private readonly Exclusions _exclusions = new(graph);
    private readonly double[] _oneWay = ArcTable.CreateWeights(graph);
    private readonly double[] _bothWays = ArcTable.CreateWeights(graph);
    private readonly int[] _returnArcs = new int[graph.Arcs.Length];
    private bool _isBidirectional;

    /// <summary>The weights of the last request.</summary>
    public ArcTable Table => new(_isBidirectional ? _bothWays : _oneWay);

    /// <summary>Weighs the arcs that have room now by their prices, or equally if the plan has none.</summary>
    public void WeighByPrice(in RouteRequest request, Occupancy occupancy)
    {
        var hasPrices = router.HasPrices;
        Weigh(request, occupancy.Free, (pool, units) => hasPrices ? router.UnitPrice(pool, units, occupancy.Free[pool], occupancy) : 1);
    }

    /// <summary>Weighs equally the arcs that would have room on an idle network.</summary>
    public void WeighAsIfIdle(in RouteRequest request, Occupancy occupancy) => Weigh(request, occupancy.Capacities, static (_, _) => 1);

    /// <summary>Adds the way back, if the last request needs one, to a path of finite weight.</summary>
    public FlowPath ToFlowPath(int[] arcs)
    {
        if (!_isBidirectional)
        {
            return new FlowPath(arcs, ReturnArcs: []);
        }

        var returnArcs = Array.ConvertAll(arcs, arc => _returnArcs[arc]);
        Array.Reverse(returnArcs);
        return new FlowPath(arcs, returnArcs);
    }

    /// <param name="unitWeightOf">The mean weight of some units of a pool. It is asked only if the pool has room for them.</param>
    private void Weigh(in RouteRequest request, long[] room, Func<int, long, double> unitWeightOf)
    {
        _exclusions.Set(request);
        _isBidirectional = request.IsBidirectional;
        foreach (ref readonly var arc in graph.Arcs.AsSpan())
        {
            var isUsable = room[arc.Pool] >= request.Bandwidth && !_exclusions.Excludes(arc);
            _oneWay[arc.DirectedPool] = isUsable ? unitWeightOf(arc.Pool, request.Bandwidth) : double.PositiveInfinity;
        }

        if (!_isBidirectional)
        {
            return;
        }

        for (var link = 0; link < graph.Links.Length; link++)
        {
            var anyArc = graph.Arcs[graph.ArcsOfLink(link)[0]];
            WeighWithWayBack(link, anyArc.From, request.Bandwidth, room, unitWeightOf);
            WeighWithWayBack(link, anyArc.To, request.Bandwidth, room, unitWeightOf);
        }
    }

    /// <summary>Weighs a link's arcs in one direction. Of several pools in the other direction, the way back takes the lightest.</summary>
    private void WeighWithWayBack(int link, int from, long bandwidth, long[] room, Func<int, long, double> unitWeightOf)
    {
        var (lightest, secondLightest) = FindLightestArcsTo(link, from);
        foreach (var position in graph.ArcsOfLink(link))
        {
            var arc = graph.Arcs[position];
            if (arc.From != from)
            {
                continue;
            }

            var sharesPool = lightest != NoArc && graph.Arcs[lightest].Pool == arc.Pool;
            var returnArc = sharesPool ? secondLightest : lightest;
            var weight = OneWayWeightOf(position) + OneWayWeightOf(returnArc);

            // A two-way pool can be its own way back, if it has room for both directions. Halving the room cannot overflow.
            if (sharesPool && double.IsFinite(OneWayWeightOf(position)) && room[arc.Pool] / 2 >= bandwidth)
            {
                var sharedWeight = 2 * unitWeightOf(arc.Pool, 2 * bandwidth);
                if (sharedWeight <= weight)
                {
                    weight = sharedWeight;
                    returnArc = lightest;
                }
            }

            _bothWays[arc.DirectedPool] = weight;
            _returnArcs[position] = returnArc;
        }
    }

    private (int Lightest, int SecondLightest) FindLightestArcsTo(int link, int node)
    {
        var lightest = NoArc;
        var secondLightest = NoArc;
        foreach (var position in graph.ArcsOfLink(link))
        {
            if (graph.Arcs[position].To != node)
            {
                continue;
            }

            if (OneWayWeightOf(position) < OneWayWeightOf(lightest))
            {
                secondLightest = lightest;
                lightest = position;
            }
            else if (OneWayWeightOf(position) < OneWayWeightOf(secondLightest))
            {
                secondLightest = position;
            }
        }

        return (lightest, secondLightest);
    }

    private double OneWayWeightOf(int arc) => arc == NoArc ? double.PositiveInfinity : _oneWay[graph.Arcs[arc].DirectedPool];
}
