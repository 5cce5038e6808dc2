using AdmissionControl.Bandits;
using MathNet.Numerics.LinearAlgebra;

namespace AdmissionControl.Tests.Bandits;

/// <summary>
/// An independent check on indices, which solves every deterministic policy of one competitor separately.
/// Under the long-run average, the chain of every policy must be irreducible.
/// </summary>
internal sealed class AllPolicies
{
    // A policy is a bit mask of its active states, and is its own position here.
    private readonly (double Reward, double Work)[] _values;

    public AllPolicies(Competitor competitor, double discount)
    {
        var policies = Enumerable.Range(0, 1 << competitor.States);
        _values = [.. policies.Select(policy => Evaluate(competitor, discount, policy))];
    }

    /// <summary>Whether the best policy under a charge for being active is active in a state.</summary>
    public bool IsActiveAt(double charge, int state)
    {
        var policies = Enumerable.Range(0, _values.Length);
        var best = policies.MaxBy(policy => _values[policy].Reward - (charge * _values[policy].Work));
        return IsActive(best, state);
    }

    // Returns the policy's reward and its active time, each summed over all starting states.
    private static (double Reward, double Work) Evaluate(Competitor competitor, double discount, int policy)
    {
        var states = competitor.States;
        var transitions = Matrix<double>.Build.Dense(states, states, (from, to) => GetDynamics(from).Transitions[from][to]);
        var balance = Matrix<double>.Build.DenseIdentity(states) - (discount * transitions);
        if (discount == 1)
        {
            // I − P is singular. With 1 added to every entry, the solution is the stationary distribution.
            balance += 1;
        }

        var starts = Vector<double>.Build.Dense(states, 1);
        var timeByState = balance.Transpose().Solve(starts);

        var reward = timeByState.Select((time, state) => time * GetDynamics(state).Rewards[state]).Sum();
        var work = timeByState.Where((_, state) => IsActive(policy, state)).Sum();
        return (reward, work);

        Dynamics GetDynamics(int state) => competitor.When(IsActive(policy, state));
    }

    private static bool IsActive(int policy, int state) => ((policy >> state) & 1) == 1;
}
