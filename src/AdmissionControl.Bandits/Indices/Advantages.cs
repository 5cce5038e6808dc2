using System.Numerics.Tensors;

namespace AdmissionControl.Bandits;

/// <summary>
/// Tracks one policy of a competitor, and how much better the active action is than the passive one in each state under it.
/// That advantage is linear in the charge for being active: marginal reward − charge × marginal work.
/// </summary>
/// <remarks>
/// Switching one state's action changes one row of the policy's linear system. The Sherman–Morrison formula therefore updates
/// the advantages in O(n²), without solving the system again.
/// </remarks>
internal sealed class Advantages
{
    // A marginal work or a pivot no larger than this is taken to be a rounding error.
    private const double Negligible = 1e-11;

    // A pivot no larger than this means that the policy's system is singular.
    private readonly double _pivotTolerance;

    private readonly bool[] _isActive;
    private readonly double[] _marginalReward;
    private readonly double[] _marginalWork;

    // Row s holds what a reward of 1 in state s adds to each state's advantage, under the policy that is always active.
    private readonly double[][] _initialEffects;

    // The updates so far, in order. They are applied to a state's effects only when that state switches, which halves the work.
    private readonly List<(int State, double[] Update)> _switches = [];

    private Advantages(Competitor competitor, double[][] initialEffects, double pivotTolerance)
    {
        var states = initialEffects.Length;
        _initialEffects = initialEffects;
        _pivotTolerance = pivotTolerance;
        _isActive = [.. Enumerable.Repeat(true, states)];
        _marginalWork = [.. Enumerable.Repeat(1.0, states)];

        _marginalReward = competitor.GetImmediateGains();
        for (var state = 0; state < states; state++)
        {
            LinearSystem.SubtractMultiple(_marginalReward, -competitor.Active.Rewards[state], initialEffects[state]);
        }
    }

    /// <summary>Starts from the policy that is active in every state.</summary>
    /// <returns>Null if the discount is 1 and that policy has several recurrent classes.</returns>
    public static Advantages? CreateAllActive(Competitor competitor, double discount)
    {
        // The policy's values solve (I − βP¹) v = R¹, and they add β(P¹ − P⁰) v to the advantages. Both matrices are built transposed.
        // Values are taken relative to state 0, whose unknown is the reward per period instead. That keeps the system
        // nonsingular at a discount of 1.
        var states = competitor.States;
        var valueEquations = CreateSquareMatrix(states);
        var transitionDifferences = CreateSquareMatrix(states);
        for (var from = 0; from < states; from++)
        {
            var active = competitor.Active.Transitions[from];
            var passive = competitor.Passive.Transitions[from];
            valueEquations[0][from] = 1;
            for (var to = 1; to < states; to++)
            {
                var identity = from == to ? 1 : 0;
                valueEquations[to][from] = identity - (discount * active[to]);
                transitionDifferences[to][from] = discount * (active[to] - passive[to]);
            }
        }

        // A discounted system is never singular, so its small pivots are real.
        var pivotTolerance = discount < 1 ? 0 : Negligible;
        var effects = LinearSystem.Solve(valueEquations, transitionDifferences, pivotTolerance);
        if (effects is null)
        {
            return null;
        }

        return new Advantages(competitor, effects, pivotTolerance);
    }

    public bool IsActive(int state) => _isActive[state];

    /// <summary>Finds the first state whose action stops being the better one as the charge rises, and at what charge.</summary>
    /// <returns>Null if the policy stays optimal at every higher charge.</returns>
    public (int State, double Charge)? FindNextSwitch()
    {
        (int State, double Charge)? next = null;
        for (var state = 0; state < _marginalWork.Length; state++)
        {
            if (!WorsensAsChargeRises(state))
            {
                continue;
            }

            var breakEvenCharge = _marginalReward[state] / _marginalWork[state];
            if (next is not null && breakEvenCharge >= next.Value.Charge)
            {
                continue;
            }

            next = (state, breakEvenCharge);
        }

        return next;
    }

    /// <summary>Switches the policy to the other action in one state, and updates every state's advantage.</summary>
    /// <returns>False if the discount is 1 and the new policy would have several recurrent classes.</returns>
    public bool TrySwitch(int state)
    {
        var update = ComputeCurrentEffects(state);
        var sign = _isActive[state] ? 1 : -1;
        var pivot = update[state] + sign;
        if (Math.Abs(pivot) <= _pivotTolerance)
        {
            return false;
        }

        TensorPrimitives.Divide(update, pivot, destination: update);
        LinearSystem.SubtractMultiple(_marginalReward, _marginalReward[state], update);
        LinearSystem.SubtractMultiple(_marginalWork, _marginalWork[state], update);

        _switches.Add((state, update));
        _isActive[state] = !_isActive[state];
        return true;
    }

    private static double[][] CreateSquareMatrix(int size) => [.. Enumerable.Range(0, size).Select(_ => new double[size])];

    // Whether a rising charge favours the action that the policy does not take in this state.
    private bool WorsensAsChargeRises(int state)
    {
        if (_isActive[state])
        {
            return _marginalWork[state] > Negligible;
        }

        return _marginalWork[state] < -Negligible;
    }

    // Returns what a reward of 1 in this state adds to each state's advantage under the current policy.
    private double[] ComputeCurrentEffects(int state)
    {
        double[] effects = [.. _initialEffects[state]];
        foreach (var earlier in _switches)
        {
            LinearSystem.SubtractMultiple(effects, effects[earlier.State], earlier.Update);
        }

        return effects;
    }
}
