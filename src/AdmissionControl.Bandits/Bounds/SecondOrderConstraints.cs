using Google.OrTools.LinearSolver;

namespace AdmissionControl.Bandits;

/// <summary>
/// Tightens the first-order <see cref="Relaxation"/> into the second-order one, by adding the shares of time that each pair of
/// competitors spends in each pair of states and actions. See Niño-Mora's thesis, section 5.2.4.
/// </summary>
/// <remarks>
/// Equation (5.8) of the thesis counts the pairs that are both active, which needs sizes of 1 and a full capacity. This class
/// states the same thing as E[use²] = capacity × E[use], where use is the total size that is active in a period. With ≤ in place
/// of =, that also holds for other sizes and for idle capacity. Equations (5.6) and (5.7) follow from the other constraints.
/// </remarks>
internal sealed class SecondOrderConstraints
{
    private static readonly (bool First, bool Second)[] ActionPairs = [(false, false), (false, true), (true, false), (true, true)];

    private readonly Solver _solver;
    private readonly Contest _contest;
    private readonly int _capacity;

    // The first-order variables, by competitor and then by state.
    private readonly ByAction<Variable>[][] _shares;

    // The constraint on E[use²] / capacity − E[use].
    private readonly Constraint _squaredUse;

    private SecondOrderConstraints(Solver solver, Contest contest, ByAction<Variable>[][] shares)
    {
        _solver = solver;
        _contest = contest;
        _capacity = contest.UsableCapacity;
        _shares = shares;

        _squaredUse = solver.MakeConstraint(double.NegativeInfinity, 0);
        if (contest.FillsCapacity)
        {
            _squaredUse.SetLb(0);
        }
    }

    /// <summary>Adds the variables and constraints to a solver that holds the first-order program.</summary>
    /// <param name="shares">The first-order variables, by competitor and then by state.</param>
    public static void AddTo(Solver solver, Contest contest, ByAction<Variable>[][] shares)
    {
        var constraints = new SecondOrderConstraints(solver, contest, shares);
        for (var first = 0; first < contest.Competitors.Count; first++)
        {
            constraints.AddOwnUse(first);
            for (var second = 0; second < first; second++)
            {
                constraints.AddPair(first, second);
            }
        }
    }

    // The two competitors move independently. Pairs of states are numbered as in AddPair.
    private static IEnumerable<(int To, double Probability)> GetPairTransitions(
        Dynamics first, int firstState, Dynamics second, int secondState)
    {
        var secondStates = second.Rewards.Length;
        var secondTransitions = second.TransitionsFrom(secondState).ToList();
        foreach (var (firstTo, firstProbability) in first.TransitionsFrom(firstState))
        {
            foreach (var (secondTo, secondProbability) in secondTransitions)
            {
                yield return ((firstTo * secondStates) + secondTo, firstProbability * secondProbability);
            }
        }
    }

    // While a competitor is active, it adds its size to the use and its size squared to use².
    private void AddOwnUse(int position)
    {
        double size = _contest.Competitors[position].Size;
        var coefficient = size * (size - _capacity) / _capacity;
        foreach (var shares in _shares[position])
        {
            _squaredUse.SetCoefficient(shares.Active, coefficient);
        }
    }

    private void AddPair(int firstPosition, int secondPosition)
    {
        var first = _contest.Competitors[firstPosition];
        var second = _contest.Competitors[secondPosition];

        var pairStates = first.States * second.States;
        var pairStart = (first.Start * second.States) + second.Start;
        var balance = new FlowBalance(_solver, pairStates, pairStart, _contest.Discount);
        var firstMarginals = AddMarginalConstraints(firstPosition);
        var secondMarginals = AddMarginalConstraints(secondPosition);

        for (var pairState = 0; pairState < pairStates; pairState++)
        {
            var (firstState, secondState) = Math.DivRem(pairState, second.States);
            foreach (var (isFirstActive, isSecondActive) in ActionPairs)
            {
                long firstUse = first.GetCapacityUsed(isFirstActive);
                long secondUse = second.GetCapacityUsed(isSecondActive);
                if (firstUse + secondUse > _capacity)
                {
                    continue;
                }

                var transitions = GetPairTransitions(first.When(isFirstActive), firstState, second.When(isSecondActive), secondState);
                var share = balance.AddShare(pairState, transitions);
                firstMarginals[firstState].When(isFirstActive).SetCoefficient(share, 1);
                secondMarginals[secondState].When(isSecondActive).SetCoefficient(share, 1);

                // This is the pair's cross term in use².
                _squaredUse.SetCoefficient(share, 2.0 * firstUse * secondUse / _capacity);
            }
        }
    }

    // Equations (5.9) and (5.10): a pair's shares, summed over one competitor, equal the first-order shares of the other.
    // This starts one constraint for each state and action. The caller adds the pair's shares to them.
    private ByAction<Constraint>[] AddMarginalConstraints(int position)
    {
        var shares = _shares[position];
        var constraints = new ByAction<Constraint>[shares.Length];
        for (var state = 0; state < shares.Length; state++)
        {
            var passive = AddMarginalConstraint(shares[state].Passive);
            var active = AddMarginalConstraint(shares[state].Active);
            constraints[state] = new ByAction<Constraint>(passive, active);
        }

        return constraints;
    }

    private Constraint AddMarginalConstraint(Variable firstOrderShare)
    {
        var constraint = _solver.MakeConstraint(0, 0);
        constraint.SetCoefficient(firstOrderShare, -1);
        return constraint;
    }
}
