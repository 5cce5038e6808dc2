namespace AdmissionControl.Core;

/// <summary>What a search minimises. Implementations are structs, so that the compiler inlines them into the search.</summary>
internal interface IArcWeights
{
    /// <summary>Returns a weight of zero or more, or infinity if the arc may not be used.</summary>
    double WeightOf(in GraphArc arc);
}
