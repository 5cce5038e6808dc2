namespace AdmissionControl.Core;

/// <summary>Finds out why even an idle network has no path for a request. Only one thread may use an instance at a time.</summary>
/// <remarks>
/// It adds the request's conditions one at a time: the bandwidth, the exclusions, the hops and the latency. The first that leaves no
/// path is the cause, and the path shown is the one that comes nearest to meeting it.
/// </remarks>
internal sealed class RouteExplanationOfNoPath(RoutingGraph graph)
{
    private readonly PathSearch _search = new(graph);
    private readonly Exclusions _exclusions = new(graph);

    /// <param name="decision">The router's answer, which must be <see cref="DecisionReason.NoPath"/>.</param>
    public RouteExplanation Explain(RouteDecision decision, RouteRequest request, long[] capacities)
    {
        var unlimited = request with { MaxHops = null, MaxLatencyNs = null };
        var anyWidth = new IdleWeights(capacities, Bandwidth: 1);
        if (!_search.TryFind(unlimited, anyWidth))
        {
            return new RouteExplanation(decision, RouteCause.CutOff, Hops: []);
        }

        var wideEnough = anyWidth with { Bandwidth = request.Bandwidth };
        if (!_search.TryFind(unlimited, wideEnough))
        {
            FindWidestPath(unlimited, capacities);
            return ExplainPath(decision, RouteCause.TooWide, isObstacle: arc => capacities[arc.Pool] < request.Bandwidth);
        }

        _exclusions.Set(request);
        var allowed = wideEnough with { Exclusions = _exclusions };
        if (!_search.TryFind(unlimited, allowed))
        {
            _search.TryFind(unlimited, wideEnough);
            return ExplainPath(decision, RouteCause.Excluded, isObstacle: arc => _exclusions.Excludes(arc));
        }

        if (_search.Path.Hops > request.MaxHops)
        {
            return ExplainPath(decision, RouteCause.TooManyHops, isObstacle: _ => false);
        }

        _search.TryFind(request with { MaxLatencyNs = null }, allowed with { ByLatency = true });
        return ExplainPath(decision, RouteCause.TooSlow, isObstacle: _ => false);
    }

    /// <summary>A path is as wide as one of its pools, so this is a binary search over the capacities. Some path must exist.</summary>
    private void FindWidestPath(RouteRequest request, long[] capacities)
    {
        long[] widths = [.. capacities.Where(capacity => capacity > 0).Distinct().Order()];
        var widestWithPath = 0;
        var narrowestWithout = widths.Length;
        while (narrowestWithout - widestWithPath > 1)
        {
            var middle = (widestWithPath + narrowestWithout) / 2;
            if (_search.TryFind(request, new IdleWeights(capacities, widths[middle])))
            {
                widestWithPath = middle;
            }
            else
            {
                narrowestWithout = middle;
            }
        }

        _search.TryFind(request, new IdleWeights(capacities, widths[widestWithPath]));
    }

    /// <summary>Explains a cause by the path that the last search found.</summary>
    private RouteExplanation ExplainPath(RouteDecision decision, RouteCause cause, Func<GraphArc, bool> isObstacle)
    {
        var arcs = _search.Path.Arcs.ToArray().Select(position => graph.Arcs[position]);
        return new RouteExplanation(decision, cause, [.. arcs.Select(arc => new ExplainedArc(arc, Price: null, isObstacle(arc)))]);
    }

    /// <summary>Weighs each arc whose capacity is enough as one hop, or by its latency.</summary>
    private readonly record struct IdleWeights(long[] Capacities, long Bandwidth) : IArcWeights
    {
        public Exclusions? Exclusions { get; init; }

        public bool ByLatency { get; init; }

        public double WeightOf(in GraphArc arc)
        {
            if (Capacities[arc.Pool] < Bandwidth || Exclusions?.Excludes(arc) == true)
            {
                return double.PositiveInfinity;
            }

            return ByLatency ? arc.LatencyNs : 1;
        }
    }
}
