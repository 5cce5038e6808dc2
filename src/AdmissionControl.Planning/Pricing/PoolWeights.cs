using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Weighs each arc by a number that is already known for its pool.</summary>
internal readonly struct PoolWeights(double[] weights) : IArcWeights
{
    public double WeightOf(in GraphArc arc) => weights[arc.Pool];
}
