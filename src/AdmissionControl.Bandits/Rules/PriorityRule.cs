namespace AdmissionControl.Bandits;

/// <summary>
/// A policy that activates competitors in descending order of the priorities of their current states, and skips any that no longer
/// fit. Ties go to the competitor that comes first in the contest. Where capacity may idle, a negative priority is never activated.
/// </summary>
/// <param name="priorities">The priorities, by competitor and then by state.</param>
public sealed class PriorityRule(string name, Contest contest, IReadOnlyList<double[]> priorities)
{
    private readonly bool _fillsCapacity = contest.FillsCapacity;

    public string Name => name;

    /// <summary>Creates the index rule, whose priorities are the Gittins or Whittle indices (Jacko 2009, section 4.2).</summary>
    public static PriorityRule Index(Contest contest, IReadOnlyList<double[]> indices) => new("index", contest, indices);

    /// <summary>
    /// Creates the rule for competitors of different sizes, whose priorities are the indices per unit of capacity.
    /// It is the general rule of Jacko (2009), section 4.2, which calls an index a price and a size a demand.
    /// </summary>
    public static PriorityRule PricePerDemand(Contest contest, IReadOnlyList<double[]> indices)
    {
        var indicesPerUnit = contest.Competitors.Zip(indices, DivideBySize).ToList();
        return new PriorityRule("price-per-demand", contest, indicesPerUnit);
    }

    /// <summary>
    /// Creates the primal-dual heuristic, in the index form of Niño-Mora's thesis, section 5.3.
    /// It does not need the competitors to be indexable.
    /// </summary>
    public static PriorityRule PrimalDual(Contest contest, FirstOrder relaxation) => new("primal-dual", contest, relaxation.Priorities);

    /// <summary>Creates the myopic rule, whose priorities are what being active adds to the reward of the current period.</summary>
    public static PriorityRule Greedy(Contest contest)
    {
        var gains = contest.Competitors.Select(competitor => competitor.GetImmediateGains()).ToList();
        return new PriorityRule("greedy", contest, gains);
    }

    /// <summary>Chooses the competitors that are active in one period.</summary>
    /// <param name="states">The current state of each competitor.</param>
    /// <returns>Whether each competitor is active.</returns>
    public bool[] Choose(int[] states)
    {
        var isActive = new bool[states.Length];
        var freeCapacity = contest.Capacity;
        foreach (var position in Enumerable.Range(0, states.Length).OrderByDescending(GetPriority))
        {
            var size = contest.Competitors[position].Size;
            if (size > freeCapacity)
            {
                continue;
            }

            if (_fillsCapacity || GetPriority(position) >= 0)
            {
                isActive[position] = true;
                freeCapacity -= size;
            }
        }

        return isActive;

        double GetPriority(int position) => priorities[position][states[position]];
    }

    private static double[] DivideBySize(Competitor competitor, double[] indices) =>
        Array.ConvertAll(indices, index => index / competitor.Size);
}
