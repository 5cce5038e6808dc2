using Google.OrTools.LinearSolver;

namespace AdmissionControl.Bandits;

/// <summary>
/// The flow balance constraints of one Markov decision process in a linear program: the time spent in each state equals what
/// starts there plus what moves in. In Niño-Mora's thesis they are equation (5.2) for one competitor and (5.4) for a pair.
/// </summary>
/// <remarks>The equations are multiplied by 1 − β here, so that the variables are shares of time and β may be 1.</remarks>
internal sealed class FlowBalance
{
    private readonly Solver _solver;
    private readonly double _discount;
    private readonly Constraint[] _constraints;

    /// <summary>Adds one constraint for each state to the solver.</summary>
    public FlowBalance(Solver solver, int states, int start, double discount)
    {
        _solver = solver;
        _discount = discount;
        _constraints = new Constraint[states];
        for (var state = 0; state < states; state++)
        {
            var startingShare = state == start ? 1 - discount : 0;
            _constraints[state] = solver.MakeConstraint(startingShare, startingShare);
        }
    }

    /// <summary>Adds a variable for the share of time that is spent taking one action in a state.</summary>
    /// <param name="transitions">Where that action leads. Each next state may appear only once.</param>
    public Variable AddShare(int state, IEnumerable<(int To, double Probability)> transitions)
    {
        var share = _solver.MakeNumVar(0, double.PositiveInfinity, name: "");
        _constraints[state].SetCoefficient(share, 1);

        foreach (var (to, probability) in transitions)
        {
            // Setting a coefficient replaces it, so a transition back to the same state must include the 1 above.
            var outflow = to == state ? 1 : 0;
            _constraints[to].SetCoefficient(share, outflow - (_discount * probability));
        }

        return share;
    }
}
