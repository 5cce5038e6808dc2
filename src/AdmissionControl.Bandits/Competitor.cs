namespace AdmissionControl.Bandits;

/// <summary>
/// A finite Markov decision process that, in each period, either gets the resource (is active) or does not (is passive).
/// The name and the model are from Jacko (2011), section 2.1. Other authors call it an arm, a bandit or a project.
/// </summary>
/// <param name="Size">How much of the capacity it takes while active.</param>
/// <param name="Start">Its state in the first period.</param>
public sealed record Competitor(string Name, Dynamics Passive, Dynamics Active, int Size = 1, int Start = 0)
{
    /// <summary>The number of states. They are numbered from 0.</summary>
    public int States => Active.Rewards.Length;

    /// <summary>Whether it keeps its state while passive (Jacko 2011, section 2.4).</summary>
    public bool IsFrozen => Passive.Transitions.Index().All(row => row.Item[row.Index] == 1);

    internal double MaxAbsoluteReward => Passive.Rewards.Concat(Active.Rewards).Max(Math.Abs);

    /// <summary>Returns the dynamics of the active or the passive action.</summary>
    public Dynamics When(bool isActive) => isActive ? Active : Passive;

    /// <summary>Returns how much of the capacity it takes under an action.</summary>
    internal int GetCapacityUsed(bool isActive) => isActive ? Size : 0;

    /// <summary>Returns a new array that holds, for each state, the active reward minus the passive reward.</summary>
    internal double[] GetImmediateGains() => [.. Active.Rewards.Zip(Passive.Rewards, (active, passive) => active - passive)];
}
