using System.Numerics.Tensors;

namespace AdmissionControl.Bandits;

/// <summary>
/// The adaptive greedy algorithm behind <see cref="Gittins"/> and <see cref="Klimov"/> indices. A state's index is the highest
/// ratio of expected reward to expected time over all ways to stop a run of a Markov chain that starts there.
/// </summary>
/// <remarks>
/// States are ranked from the highest index down, in O(n³) in all. Each ranked state is eliminated from the chain, so that the
/// rewards and times of the remaining states include passing through it. Niño-Mora's thesis gives the general algorithm as AG
/// (figure 2-1), and the form with ratios that is used here as algorithm VWB (section 4.2.1).
/// </remarks>
internal static class AdaptiveGreedy
{
    /// <summary>Computes the index of each state. It overwrites all four arguments.</summary>
    /// <param name="rewards">The reward of one visit to each state.</param>
    /// <param name="times">The duration of one visit to each state.</param>
    /// <param name="transitions">The probability of each transition, by current state and then by next state.</param>
    /// <param name="exits">The probability that the run ends after each state. With that state's transitions, it adds up to 1.</param>
    public static double[] ComputeIndices(double[] rewards, double[] times, double[][] transitions, double[] exits)
    {
        var indices = new double[rewards.Length];
        var unranked = Enumerable.Range(0, rewards.Length).ToList();
        while (unranked.Count > 0)
        {
            var best = unranked.MaxBy(state => rewards[state] / times[state]);
            indices[best] = rewards[best] / times[best];
            unranked.Remove(best);

            // This equals 1 minus the probability of staying, but that subtraction would lose all precision where runs are long.
            var leavingProbability = exits[best] + unranked.Sum(state => transitions[best][state]);

            foreach (var state in unranked.Where(state => transitions[state][best] > 0))
            {
                var visitsToBest = transitions[state][best] / leavingProbability;
                rewards[state] += visitsToBest * rewards[best];
                times[state] += visitsToBest * times[best];
                exits[state] += visitsToBest * exits[best];
                TensorPrimitives.MultiplyAdd(transitions[best], visitsToBest, transitions[state], destination: transitions[state]);
            }
        }

        return indices;
    }
}
