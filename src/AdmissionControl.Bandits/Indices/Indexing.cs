namespace AdmissionControl.Bandits;

/// <summary>
/// A competitor's indices, or the reason that it has none. A state's index is the charge for being active at which both actions
/// are equally good there (Jacko 2011, definition 5.1).
/// </summary>
/// <param name="Indices">
/// The index of each state, or empty if the competitor is not indexable. Under the long-run average an index can be infinite.
/// </param>
/// <param name="Reversal">The evidence that the competitor is not indexable, or null if it is.</param>
public sealed record Indexing(double[] Indices, Reversal? Reversal = null)
{
    public bool IsIndexable => Reversal is null;

    /// <summary>Whether the indices are the limit of discounted indices, which is accurate to about five digits.</summary>
    public bool IsLimit { get; init; }

    /// <summary>Computes <see cref="Gittins"/> indices where they apply, and <see cref="Whittle"/> indices otherwise.</summary>
    /// <param name="discount">The discount factor, or 1 for the long-run average.</param>
    public static Indexing Of(Competitor competitor, double discount)
    {
        if (Gittins.Applies(competitor, discount))
        {
            return new Indexing(Gittins.Indices(competitor, discount));
        }

        return Whittle.Of(competitor, discount);
    }
}
