namespace AdmissionControl.Core;

/// <summary>Weights that were worked out beforehand.</summary>
/// <param name="weights">The weight of each arc, at its <see cref="GraphArc.DirectedPool"/>.</param>
internal readonly struct ArcTable(double[] weights) : IArcWeights
{
    /// <summary>Creates the array for a graph's weights, with no arc usable.</summary>
    public static double[] CreateWeights(RoutingGraph graph)
    {
        // The arcs are in the order of their pools.
        var weights = new double[2 * (graph.Arcs[^1].Pool + 1)];
        Array.Fill(weights, double.PositiveInfinity);
        return weights;
    }

    public double WeightOf(in GraphArc arc) => weights[arc.DirectedPool];
}
