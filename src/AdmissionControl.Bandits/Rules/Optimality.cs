namespace AdmissionControl.Bandits;

/// <summary>
/// The sufficient conditions of Jacko (2011). If one competitor is active at a time, each of them makes the index rule optimal.
/// </summary>
public static class Optimality
{
    /// <summary>Every competitor keeps its state while passive (corollary 4.1).</summary>
    public const string Frozen = "frozen";

    /// <summary>
    /// One competitor's lowest index is above every index of the others (proposition 5.1, which also allows them to be equal).
    /// </summary>
    public const string Dominant = "dominant";

    /// <summary>
    /// Every competitor returns to its starting state when passive, and has its highest index in that state (proposition 5.2).
    /// </summary>
    public const string Reinitialising = "reinitialising";

    // Indices that differ by no more than this, relative to the competitor's rewards, are tied.
    private const double TieTolerance = 1e-12;

    /// <summary>Lists the names of the conditions that a contest meets.</summary>
    /// <param name="indices">The indices, by competitor and then by state.</param>
    public static IEnumerable<string> ConditionsMet(Contest contest, IReadOnlyList<double[]> indices)
    {
        var competitors = contest.Competitors;
        var isOneAtATime = contest.Capacity == 1 && competitors.All(competitor => competitor.Size == 1);
        if (!isOneAtATime)
        {
            yield break;
        }

        // Two infinite indices do not say which state should go first, so the rule's order may not be the optimal one.
        if (indices.Any(row => row.Any(double.IsInfinity)))
        {
            yield break;
        }

        if (competitors.All(competitor => competitor.IsFrozen))
        {
            yield return Frozen;
        }

        if (HasDominantCompetitor(contest, indices))
        {
            yield return Dominant;
        }

        if (competitors.Zip(indices).All(pair => IsReinitialising(pair.First, pair.Second)))
        {
            yield return Reinitialising;
        }
    }

    private static bool HasDominantCompetitor(Contest contest, IReadOnlyList<double[]> indices)
    {
        var highestIndices = indices.Select(row => row.Max()).ToList();

        // Where idling is allowed, it counts as one more competitor whose index is 0 (Jacko 2009, footnote 3).
        var idlingIndex = contest.FillsCapacity ? double.NegativeInfinity : 0;
        highestIndices.Add(idlingIndex);

        for (var candidate = 0; candidate < indices.Count; candidate++)
        {
            var highestOfOthers = highestIndices.Where((_, position) => position != candidate).Max();
            if (indices[candidate].Min() > highestOfOthers)
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsReinitialising(Competitor competitor, double[] indices)
    {
        var returnsToStart = competitor.Passive.Transitions.All(row => row[competitor.Start] == 1);
        if (!returnsToStart)
        {
            return false;
        }

        var tolerance = TieTolerance * competitor.MaxAbsoluteReward;
        return indices[competitor.Start] >= indices.Max() - tolerance;
    }
}
