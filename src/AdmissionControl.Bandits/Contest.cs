namespace AdmissionControl.Bandits;

/// <summary>
/// A restless bandit problem: competitors that share a capacity in every period, with the aim of earning the most in total.
/// See Niño-Mora's thesis (1995), section 5.1, and for competitors of different sizes, Jacko (2009), section 2.
/// docs/reference/bandits.md gives the titles of the sources that this project cites.
/// </summary>
/// <param name="Capacity">The limit on the total size of the competitors that are active in one period.</param>
/// <param name="Discount">The discount factor β, from 0 to 1. At 1, values are long-run averages per period.</param>
/// <param name="MayIdle">Whether capacity may go unused.</param>
public sealed record Contest(IReadOnlyList<Competitor> Competitors, int Capacity, double Discount, bool MayIdle = false)
{
    /// <summary>
    /// Whether all the capacity must be allocated in every period, as in Jacko (2009), equation (3). That may be impossible
    /// with other sizes than 1, so it is then not required.
    /// </summary>
    public bool FillsCapacity => !MayIdle && Competitors.All(competitor => competitor.Size == 1);

    /// <summary>Whether values are discounted totals rather than long-run averages.</summary>
    internal bool IsDiscounted => Discount < 1;

    /// <summary>The capacity, or the total size of all the competitors if that is less.</summary>
    internal int UsableCapacity => (int)Math.Min(Capacity, Competitors.Sum(competitor => (long)competitor.Size));

    /// <summary>The value of earning 1 in every period. It converts a reward per period into a value.</summary>
    internal double Horizon => IsDiscounted ? 1 / (1 - Discount) : 1;

    /// <summary>The magnitude of the rewards, against which rounding errors are measured. It is never zero.</summary>
    internal double RewardScale
    {
        get
        {
            var largest = Competitors.Max(competitor => competitor.MaxAbsoluteReward);
            return largest > 0 ? largest : 1;
        }
    }
}
