namespace AdmissionControl.Core;

/// <summary>Finds a light path within a request's limits on hops and latency. Only one thread may use an instance at a time.</summary>
/// <remarks>
/// <para>
/// The path is the lightest there is, unless the limit on latency rules that one out. The problem is then NP-hard, so the search starts
/// from the path of least latency, which is within the limits if any path is, and looks for lighter ones by Lagrangian relaxation
/// (the LARAC method).
/// </para>
/// <para>The work is at most two runs of <see cref="HopLimitedSearch"/> and ten of Dijkstra's algorithm. Most requests take one.</para>
/// </remarks>
internal sealed class PathSearch(RoutingGraph graph)
{
    private const int MaxRelaxations = 8;

    private readonly ShortestPathTree _tree = new(graph);
    private readonly HopLimitedSearch _hopLimitedSearch = new(graph);
    private readonly RoutePath _candidate = new(graph);

    /// <summary>The path that the last successful search found.</summary>
    public RoutePath Path { get; } = new(graph);

    /// <returns>Whether some path of finite weight is within the limits. If so, one is left in <see cref="Path"/>.</returns>
    public bool TryFind<TWeights>(in RouteRequest request, TWeights weights)
        where TWeights : struct, IArcWeights
    {
        if (!TryFindWithinHops(request, weights))
        {
            return false;
        }

        if (request.MaxLatencyNs is not { } maxLatencyNs || Path.SumLatencyNs() <= maxLatencyNs)
        {
            return true;
        }

        var lightest = Measure(Path, weights);
        var latencies = new BlendedWeights<TWeights>(weights, weightFactor: 0, latencyFactor: 1);
        if (!TryFindWithinHops(request, latencies) || Path.SumLatencyNs() > maxLatencyNs)
        {
            return false;
        }

        LightenPath(request, weights, tooSlow: lightest);
        return true;
    }

    private static PathMeasures Measure<TWeights>(RoutePath path, TWeights weights)
        where TWeights : struct, IArcWeights => new(path.SumWeights(weights), path.SumLatencyNs());

    private bool TryFindWithinHops<TWeights>(in RouteRequest request, TWeights weights)
        where TWeights : struct, IArcWeights
    {
        _tree.Grow(request.Source, weights, stopAt: request.Target);
        if (!_tree.Reaches(request.Target))
        {
            return false;
        }

        _tree.CopyPathTo(request.Target, Path);
        if (request.MaxHops is not { } maxHops || Path.Hops <= maxHops)
        {
            return true;
        }

        return _hopLimitedSearch.TryFind(request.Source, request.Target, maxHops, weights, Path);
    }

    /// <summary>
    /// Looks for a path between <see cref="Path"/> and a lighter one that is too slow. It charges for latency at the rate that makes those
    /// two equal, so that any path which beats them both is a better trade. That path replaces the one on its side of the limit.
    /// </summary>
    private void LightenPath<TWeights>(in RouteRequest request, TWeights weights, PathMeasures tooSlow)
        where TWeights : struct, IArcWeights
    {
        var best = Measure(Path, weights);
        for (var relaxation = 0; relaxation < MaxRelaxations && best.Weight > tooSlow.Weight; relaxation++)
        {
            var latencyFactor = (best.Weight - tooSlow.Weight) / (tooSlow.LatencyNs - best.LatencyNs);
            _tree.Grow(request.Source, new BlendedWeights<TWeights>(weights, weightFactor: 1, latencyFactor), stopAt: request.Target);
            _tree.CopyPathTo(request.Target, _candidate);

            var candidate = Measure(_candidate, weights);
            var isBetween = candidate.Weight < best.Weight && candidate.LatencyNs < tooSlow.LatencyNs;
            if (!isBetween || _candidate.Hops > request.MaxHops)
            {
                return;
            }

            if (candidate.LatencyNs > request.MaxLatencyNs)
            {
                tooSlow = candidate;
            }
            else
            {
                best = candidate;
                Path.CopyFrom(_candidate);
            }
        }
    }

    private readonly record struct PathMeasures(double Weight, long LatencyNs);

    /// <summary>A weighted sum of an arc's weight and its latency. An arc that may not be used stays so.</summary>
    private readonly struct BlendedWeights<TWeights>(TWeights weights, double weightFactor, double latencyFactor) : IArcWeights
        where TWeights : struct, IArcWeights
    {
        public double WeightOf(in GraphArc arc)
        {
            var weight = weights.WeightOf(arc);
            if (double.IsPositiveInfinity(weight))
            {
                return weight;
            }

            return (weightFactor * weight) + (latencyFactor * arc.LatencyNs);
        }
    }
}
