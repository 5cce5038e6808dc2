namespace AdmissionControl.Planning;

/// <summary>How many requests of one type arrived and were blocked, over all replications of a simulation.</summary>
public sealed record TypeOutcome(string Name, long Arrivals, long Blocked)
{
    /// <summary>The share of the arrivals that were blocked.</summary>
    public double Blocking => (double)Blocked / Math.Max(1, Arrivals);
}
