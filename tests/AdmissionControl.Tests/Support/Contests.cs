using AdmissionControl.Bandits;

namespace AdmissionControl.Tests;

/// <summary>Creates random bandit problems, with rewards from 0 to 1. The benchmarks use it too.</summary>
internal static class Contests
{
    /// <summary>Creates a contest of restless competitors that all have the same number of states.</summary>
    public static Contest Random(Random random, int competitors, int states, int capacity, double discount) =>
        new([.. Enumerable.Range(0, competitors).Select(_ => Restless(random, states))], capacity, discount);

    /// <summary>Creates a competitor whose state changes whether it is active or passive.</summary>
    /// <param name="skew">Above 1, most of the probability in each row of transitions goes to a few states.</param>
    public static Competitor Restless(Random random, int states, double skew = 1)
    {
        var passive = RandomDynamics(random, states, skew);
        var active = RandomDynamics(random, states, skew);
        return new Competitor("restless", passive, active);
    }

    /// <summary>Creates a competitor that stays in its state while it is passive.</summary>
    public static Competitor Frozen(Random random, int states)
    {
        var passive = RandomDynamics(random, states, skew: 1) with { Transitions = Moves(states, state => state) };
        var active = RandomDynamics(random, states, skew: 2);
        return new Competitor("frozen", passive, active);
    }

    /// <summary>Creates a deterministic transition matrix, in which each state leads to the one that the function gives.</summary>
    public static double[][] Moves(int states, Func<int, int> next)
    {
        var transitions = new double[states][];
        for (var from = 0; from < states; from++)
        {
            transitions[from] = new double[states];
            transitions[from][next(from)] = 1;
        }

        return transitions;
    }

    private static Dynamics RandomDynamics(Random random, int states, double skew)
    {
        var rewards = RandomWeights(random, states, power: 1);
        var transitions = new double[states][];
        for (var from = 0; from < states; from++)
        {
            transitions[from] = Normalise(RandomWeights(random, states, skew));
        }

        return new Dynamics(rewards, transitions);
    }

    /// <summary>Draws numbers uniformly from 0.01 to 1, and raises each to a power.</summary>
    private static double[] RandomWeights(Random random, int count, double power)
    {
        var weights = new double[count];
        for (var index = 0; index < count; index++)
        {
            var uniform = 0.01 + (0.99 * random.NextDouble());
            weights[index] = Math.Pow(uniform, power);
        }

        return weights;
    }

    private static double[] Normalise(double[] weights)
    {
        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
