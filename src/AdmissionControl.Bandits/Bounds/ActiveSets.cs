namespace AdmissionControl.Bandits;

/// <summary>Lists the sets of competitors that may be active together, which are the actions of a <see cref="JointChain"/>.</summary>
internal static class ActiveSets
{
    /// <summary>Lists the sets lazily, because there can be exponentially many. Each says whether each competitor is active.</summary>
    public static IEnumerable<bool[]> Enumerate(Contest contest)
    {
        var emptySet = new bool[contest.Competitors.Count];
        return EnumerateSupersets(contest, emptySet, firstCandidate: 0, freeCapacity: contest.UsableCapacity);
    }

    // Lists the allowed sets that consist of the given one and any competitors from firstCandidate onwards.
    private static IEnumerable<bool[]> EnumerateSupersets(Contest contest, bool[] activeSet, int firstCandidate, int freeCapacity)
    {
        var fillsCapacity = contest.FillsCapacity;
        if (freeCapacity == 0 || !fillsCapacity)
        {
            yield return activeSet;
        }

        var candidatesEnd = activeSet.Length;
        if (fillsCapacity)
        {
            // Enough competitors must follow the candidate to fill the rest of the capacity.
            candidatesEnd -= Math.Max(0, freeCapacity - 1);
        }

        for (var candidate = firstCandidate; candidate < candidatesEnd; candidate++)
        {
            var remainingCapacity = freeCapacity - contest.Competitors[candidate].Size;
            if (remainingCapacity < 0)
            {
                continue;
            }

            bool[] withCandidate = [.. activeSet];
            withCandidate[candidate] = true;
            foreach (var superset in EnumerateSupersets(contest, withCandidate, candidate + 1, remainingCapacity))
            {
                yield return superset;
            }
        }
    }
}
