namespace AdmissionControl.Core;

/// <summary>A reusable buffer for one simple path, so that a search allocates nothing.</summary>
internal sealed class RoutePath(RoutingGraph graph)
{
    // A search reads a path from its target back to its source, so the buffer is filled from its end.
    private readonly int[] _arcs = new int[graph.Nodes.Length];

    /// <summary>The number of arcs.</summary>
    public int Hops { get; private set; }

    /// <summary>The path's positions in <see cref="RoutingGraph.Arcs"/>, from the source to the target.</summary>
    public ReadOnlySpan<int> Arcs => _arcs.AsSpan(_arcs.Length - Hops);

    public void Clear() => Hops = 0;

    public void Prepend(int arc)
    {
        Hops++;
        _arcs[^Hops] = arc;
    }

    public void CopyFrom(RoutePath other)
    {
        Hops = other.Hops;
        other.Arcs.CopyTo(_arcs.AsSpan(_arcs.Length - Hops));
    }

    public long SumLatencyNs()
    {
        var latencyNs = 0L;
        foreach (var arc in Arcs)
        {
            latencyNs += graph.Arcs[arc].LatencyNs;
        }

        return latencyNs;
    }

    public double SumWeights<TWeights>(in TWeights weights)
        where TWeights : struct, IArcWeights
    {
        var sum = 0.0;
        foreach (var arc in Arcs)
        {
            sum += weights.WeightOf(graph.Arcs[arc]);
        }

        return sum;
    }
}
