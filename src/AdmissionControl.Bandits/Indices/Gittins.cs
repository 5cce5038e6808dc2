using System.Numerics.Tensors;

namespace AdmissionControl.Bandits;

/// <summary>
/// Gittins indices, which are the indices of a competitor that keeps its state while passive (Jacko 2011, section 4.3).
/// </summary>
public static class Gittins
{
    // Discounting by β is the same as ending a run with probability 1 − β in each period. Under the long-run average this
    // probability takes its place, because a run might otherwise never end.
    private const double MinExitProbability = 1e-16;

    /// <summary>
    /// Whether <see cref="Indices"/> can be used. The competitor must be frozen. Under the long-run average its passive reward must
    /// also be the same in every state, or it cannot be normalised away (Jacko 2011, section 4.2).
    /// </summary>
    public static bool Applies(Competitor competitor, double discount)
    {
        if (!competitor.IsFrozen)
        {
            return false;
        }

        return discount < 1 || competitor.Passive.Rewards.Distinct().Count() == 1;
    }

    /// <summary>Computes the index of each state, for a competitor to which the method <see cref="Applies"/>.</summary>
    /// <param name="discount">The discount factor, or 1 for the long-run average.</param>
    public static double[] Indices(Competitor competitor, double discount)
    {
        var rewards = NormaliseRewards(competitor, discount);
        var times = Enumerable.Repeat(1.0, competitor.States).ToArray();
        var transitions = Array.ConvertAll(competitor.Active.Transitions, row => Scale(row, discount));

        var exitProbability = Math.Max(1 - discount, MinExitProbability);
        var exits = Enumerable.Repeat(exitProbability, competitor.States).ToArray();

        return AdaptiveGreedy.ComputeIndices(rewards, times, transitions, exits);
    }

    // Returns active rewards that give the same indices when the passive rewards are zero: R¹ − (I − βP¹)R⁰ / (1 − β).
    // This is the normalisation of Jacko (2011), section 4.1, in the expanded form that ends that section.
    private static double[] NormaliseRewards(Competitor competitor, double discount)
    {
        var passiveRewards = competitor.Passive.Rewards;
        var normalised = new double[passiveRewards.Length];
        for (var state = 0; state < normalised.Length; state++)
        {
            var immediateGain = competitor.Active.Rewards[state] - passiveRewards[state];

            // Moving to another state changes the passive reward of every later period.
            var laterGain = 0.0;
            if (discount < 1)
            {
                var nextPassiveReward = TensorPrimitives.Dot(competitor.Active.Transitions[state], passiveRewards);
                laterGain = discount * (nextPassiveReward - passiveRewards[state]) / (1 - discount);
            }

            normalised[state] = immediateGain + laterGain;
        }

        return normalised;
    }

    private static double[] Scale(double[] row, double factor) => Array.ConvertAll(row, probability => factor * probability);
}
