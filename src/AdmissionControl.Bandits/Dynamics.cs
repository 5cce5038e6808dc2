namespace AdmissionControl.Bandits;

/// <summary>What one action of a <see cref="Competitor"/> does in each state.</summary>
/// <param name="Rewards">The reward for one period, by state.</param>
/// <param name="Transitions">The probability of each transition, by current state and then by next state.</param>
public sealed record Dynamics(double[] Rewards, double[][] Transitions)
{
    /// <summary>Lists the transitions out of a state that have a positive probability.</summary>
    internal IEnumerable<(int To, double Probability)> TransitionsFrom(int state) =>
        Transitions[state].Index().Where(transition => transition.Item > 0);
}
