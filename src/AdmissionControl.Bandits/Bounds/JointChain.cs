using System.Numerics.Tensors;

namespace AdmissionControl.Bandits;

/// <summary>
/// All the competitors of a small contest as one Markov decision process, solved by relative value iteration.
/// It gives the exact value of a rule, and the optimum, which is Z* in equation (5.1) of Niño-Mora's thesis.
/// </summary>
public sealed class JointChain
{
    // Work is counted in multiplications. The limits allow a few seconds in all, and at least 100 iterations.
    private const double MaxWork = 4e9;
    private const double MaxWorkPerIteration = MaxWork / 100;
    private const int MaxActiveSets = 10_000;
    private const int MaxIterations = 2_000_000;

    // Both are relative to the contest's reward scale.
    private const double Tolerance = 1e-10;
    private const double SettledDriftTolerance = 1e-3 * Tolerance;

    // A periodic chain oscillates when the discount is near 1. From this discount on, half steps damp it.
    private const double MinDampedDiscount = 0.99;
    private const double DampedStepSize = 0.5;

    private readonly Contest _contest;
    private readonly JointStateSpace _states;
    private readonly int _iterationLimit;

    // An action is a position in this list.
    private readonly List<bool[]> _activeSets;

    // The reward for one period, by action and then by joint state.
    private readonly double[][] _rewards;

    private JointChain(Contest contest, List<bool[]> activeSets, int iterationLimit)
    {
        _contest = contest;
        _activeSets = activeSets;
        _iterationLimit = iterationLimit;
        _states = new JointStateSpace(contest.Competitors);
        _rewards = [.. activeSets.Select(_states.ComputeRewards)];
    }

    /// <summary>Builds the joint chain of a contest.</summary>
    /// <returns>Null if the contest is too large. Finding that out is quick.</returns>
    public static JointChain? Of(Contest contest)
    {
        var jointStates = contest.Competitors.Aggregate(1.0, (product, competitor) => product * competitor.States);
        var workPerJointState = contest.Competitors.Sum(competitor => competitor.States + 2);
        var workPerActiveSet = jointStates * workPerJointState;

        var activeSetLimit = (int)Math.Min(MaxActiveSets, MaxWorkPerIteration / workPerActiveSet);
        var activeSets = ActiveSets.Enumerate(contest).Take(activeSetLimit + 1).ToList();
        if (activeSets.Count > activeSetLimit)
        {
            return null;
        }

        var workPerIteration = workPerActiveSet * activeSets.Count;
        var iterationLimit = (int)Math.Min(MaxIterations, MaxWork / workPerIteration);
        return new JointChain(contest, activeSets, iterationLimit);
    }

    /// <summary>Computes the value of the best policy, from the competitors' starting states.</summary>
    /// <returns>Null if the iteration does not converge within the limit on work.</returns>
    public double? Optimum(CancellationToken stop = default) => IterateValues(policy: null, stop);

    /// <summary>Computes the value of a rule, from the competitors' starting states.</summary>
    /// <returns>Null if the iteration does not converge within the limit on work.</returns>
    public double? ValueOf(PriorityRule rule, CancellationToken stop = default) => IterateValues(TabulatePolicy(rule), stop);

    private static string ToKey(bool[] activeSet) => new(Array.ConvertAll(activeSet, isActive => isActive ? '1' : '0'));

    private static double RootMeanSquareDistance(double[] a, double[] b) => TensorPrimitives.Distance(a, b) / Math.Sqrt(a.Length);

    // Returns the action that the rule takes in each joint state.
    private int[] TabulatePolicy(PriorityRule rule)
    {
        var actionsByKey = _activeSets.Index().ToDictionary(entry => ToKey(entry.Item), entry => entry.Index);

        var policy = new int[_states.Count];
        for (var jointState = 0; jointState < policy.Length; jointState++)
        {
            var activeSet = rule.Choose(_states.Decode(jointState));
            policy[jointState] = actionsByKey[ToKey(activeSet)];
        }

        return policy;
    }

    /// <param name="policy">The action to take in each joint state, or null to take the best one.</param>
    private double? IterateValues(int[]? policy, CancellationToken stop)
    {
        var rewardScale = _contest.RewardScale;
        var stepSize = _contest.Discount < MinDampedDiscount ? 1 : DampedStepSize;
        var values = new double[_states.Count];
        var previousDrift = new double[_states.Count];

        for (var iteration = 0; iteration < _iterationLimit; iteration++)
        {
            stop.ThrowIfCancellationRequested();

            // A state's drift is how much one more period changes its value.
            var drift = ApplyBellmanOperator(values, policy, rewardWeight: 1);
            TensorPrimitives.Subtract(drift, values, destination: drift);

            // The lowest and highest drift bound the reward per period (the bounds of MacQueen and of Odoni).
            var minDrift = drift.Min();
            var maxDrift = drift.Max();
            if (maxDrift - minDrift <= Tolerance * rewardScale)
            {
                return (minDrift + maxDrift) / 2 * _contest.Horizon;
            }

            if (_contest.Discount == 1 && HasSettledAtSeveralAverages(drift, previousDrift, policy, rewardScale))
            {
                return drift[_states.Start];
            }

            // Values are kept relative to the starting state, so that its drift is the reward per period.
            TensorPrimitives.MultiplyAdd(drift, stepSize, values, destination: values);
            TensorPrimitives.Subtract(values, values[_states.Start], destination: values);
            previousDrift = drift;
        }

        return null;
    }

    // With several recurrent classes the long-run average depends on the state, so the two bounds never meet. The iteration
    // has then converged once the drifts stop changing and no action leads to states with a better average.
    private bool HasSettledAtSeveralAverages(double[] drift, double[] previousDrift, int[]? policy, double rewardScale)
    {
        var hasStoppedChanging = RootMeanSquareDistance(drift, previousDrift) <= SettledDriftTolerance * rewardScale;
        if (!hasStoppedChanging)
        {
            return false;
        }

        var bestNextDrift = ApplyBellmanOperator(drift, policy, rewardWeight: 0);
        return RootMeanSquareDistance(bestNextDrift, drift) <= Tolerance * rewardScale;
    }

    // Returns, for each joint state, the highest rewardWeight × reward + discount × expected next value of any allowed action.
    private double[] ApplyBellmanOperator(double[] values, int[]? policy, double rewardWeight)
    {
        var best = Enumerable.Repeat(double.NegativeInfinity, _states.Count).ToArray();
        double[][] buffers = [new double[_states.Count], new double[_states.Count]];

        foreach (var (action, activeSet) in _activeSets.Index())
        {
            var rewards = _rewards[action];
            var expected = _states.ComputeExpectedValues(values, activeSet, buffers);
            for (var jointState = 0; jointState < best.Length; jointState++)
            {
                if (policy is null || policy[jointState] == action)
                {
                    var value = (rewardWeight * rewards[jointState]) + (_contest.Discount * expected[jointState]);
                    best[jointState] = Math.Max(best[jointState], value);
                }
            }
        }

        return best;
    }
}
