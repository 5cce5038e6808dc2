using Google.OrTools.LinearSolver;

namespace AdmissionControl.Bandits;

/// <summary>
/// The linear programming relaxations of a contest, from Niño-Mora's thesis. No policy earns more than their values.
/// The variables are the shares of time that each competitor spends in each state and action.
/// </summary>
/// <remarks>
/// The first-order program (LP¹, section 5.2.3) requires the capacity to hold only on average.
/// The second-order program (LP², section 5.2.4) also tracks every pair of competitors, so it is tighter and much larger.
/// </remarks>
public sealed class Relaxation : IDisposable
{
    private const double MaxCoefficients = 3e6;

    // A row and a column cost the solver about as much as ten coefficients, however sparse they are. Counting at least this many
    // for each state and action charges about that much for each variable of a pair.
    private const int MinCoefficientsPerShare = 3;

    // Closer to 1, the starting state's share of time, 1 − β, is lost in the solver's tolerance.
    private const double MaxDiscount = 0.999999;

    private const double SolverTolerance = 1e-10;

    // A share of time no larger than this is taken to be zero.
    private const double NegligibleShare = 1e-12;

    // How far a priority is moved to break a tie, relative to the reward scale.
    private const double TieBreak = 1e-9;

    private readonly Contest _contest;
    private readonly Solver _solver = Solver.CreateSolver("CLP");

    // Rewards are divided by this, so that the solver's absolute tolerances suit rewards of any magnitude.
    private readonly double _rewardScale;

    // Equation (5.3), which limits the average use of capacity.
    private readonly Constraint _capacityConstraint;

    // The variables, by competitor and then by state.
    private readonly ByAction<Variable>[][] _shares;

    // Builds the first-order program.
    private Relaxation(Contest contest)
    {
        _contest = contest;
        _rewardScale = contest.RewardScale;

        _capacityConstraint = _solver.MakeConstraint(0, contest.UsableCapacity);
        if (contest.FillsCapacity)
        {
            _capacityConstraint.SetLb(contest.UsableCapacity);
        }

        _solver.Objective().SetMaximization();
        _shares = [.. contest.Competitors.Select(AddCompetitor)];
    }

    /// <summary>Solves the first-order relaxation.</summary>
    /// <returns>Null if the program is too large.</returns>
    /// <exception cref="NotSolvedException">The discount is too close to 1, or the solver found no optimum.</exception>
    public static FirstOrder? OfFirstOrder(Contest contest, CancellationToken stop = default)
    {
        if (contest.Competitors.Sum(EstimateCoefficients) > MaxCoefficients)
        {
            return null;
        }

        using var program = new Relaxation(contest);
        var value = program.Solve(stop);
        return new FirstOrder(value, program.ComputePriorities());
    }

    /// <summary>Solves the second-order relaxation, and returns its value.</summary>
    /// <returns>Null if the program is too large.</returns>
    /// <exception cref="NotSolvedException">The discount is too close to 1, or the solver found no optimum.</exception>
    public static double? OfSecondOrder(Contest contest, CancellationToken stop = default)
    {
        // A pair needs the product of its two competitors' counts. The sum of that over all pairs is ((Σ c)² − Σ c²) / 2.
        var counts = contest.Competitors.Select(EstimateCoefficients).ToList();
        var firstOrderCoefficients = counts.Sum();
        var pairCoefficients = (Math.Pow(firstOrderCoefficients, 2) - counts.Sum(count => count * count)) / 2;
        if (firstOrderCoefficients + pairCoefficients > MaxCoefficients)
        {
            return null;
        }

        using var program = new Relaxation(contest);
        SecondOrderConstraints.AddTo(program._solver, contest, program._shares);
        return program.Solve(stop);
    }

    public void Dispose() => _solver.Dispose();

    // Estimates how many coefficients a competitor adds to the first-order program.
    private static double EstimateCoefficients(Competitor competitor)
    {
        var coefficients = 0.0;
        foreach (var row in competitor.Passive.Transitions.Concat(competitor.Active.Transitions))
        {
            var transitions = row.Count(probability => probability > 0);
            coefficients += Math.Max(MinCoefficientsPerShare, transitions);
        }

        return coefficients;
    }

    // Returns the competitor's variables, by state.
    private ByAction<Variable>[] AddCompetitor(Competitor competitor)
    {
        var balance = new FlowBalance(_solver, competitor.States, competitor.Start, _contest.Discount);

        var shares = new ByAction<Variable>[competitor.States];
        for (var state = 0; state < shares.Length; state++)
        {
            var passive = AddShare(competitor, balance, state, isActive: false);
            var active = AddShare(competitor, balance, state, isActive: true);
            shares[state] = new ByAction<Variable>(passive, active);
        }

        // With a discount, the balance constraints already make the shares add up to 1.
        if (!_contest.IsDiscounted)
        {
            RequireTotalOfOne(shares);
        }

        return shares;
    }

    private Variable AddShare(Competitor competitor, FlowBalance balance, int state, bool isActive)
    {
        var dynamics = competitor.When(isActive);
        var share = balance.AddShare(state, dynamics.TransitionsFrom(state));
        _capacityConstraint.SetCoefficient(share, competitor.GetCapacityUsed(isActive));
        _solver.Objective().SetCoefficient(share, dynamics.Rewards[state] / _rewardScale);

        // A competitor that is larger than the capacity would fit on average, but it can never be active.
        if (isActive && competitor.Size > _contest.UsableCapacity)
        {
            share.SetUb(0);
        }

        return share;
    }

    private void RequireTotalOfOne(ByAction<Variable>[] shares)
    {
        var total = _solver.MakeConstraint(1, 1);
        foreach (var (passive, active) in shares)
        {
            total.SetCoefficient(passive, 1);
            total.SetCoefficient(active, 1);
        }
    }

    private double Solve(CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        if (_contest.Discount is > MaxDiscount and < 1)
        {
            throw new NotSolvedException($"bounds need a discount of at most {MaxDiscount}; leave it out for the long-run average");
        }

        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.PRIMAL_TOLERANCE, SolverTolerance);
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.DUAL_TOLERANCE, SolverTolerance);

        var status = _solver.Solve(parameters);
        if (status != Solver.ResultStatus.OPTIMAL)
        {
            throw new NotSolvedException($"the linear program for the bound ended as {status}; look for extreme probabilities");
        }

        return _solver.Objective().Value() * _rewardScale * _contest.Horizon;
    }

    // Reads the priorities of the primal-dual heuristic from the solution, by competitor and then by state.
    private double[][] ComputePriorities()
    {
        var capacityPrice = _capacityConstraint.DualValue();

        var priorities = new double[_shares.Length][];
        foreach (var (position, competitor) in _contest.Competitors.Index())
        {
            priorities[position] = Array.ConvertAll(_shares[position], shares => ComputePriority(shares, competitor.Size, capacityPrice));
        }

        return priorities;
    }

    // The index form of the heuristic (thesis, section 5.3) ranks states by δ, the difference of their two reduced costs.
    // The solver's reduced costs have the opposite sign to those of the thesis, so here the highest priority goes first.
    private double ComputePriority(ByAction<Variable> shares, int size, double capacityPrice)
    {
        var netGainPerUnit = (shares.Active.ReducedCost() - shares.Passive.ReducedCost()) / size;

        // Adding back the charge for capacity keeps the order, and makes the sign say whether being active is better than idling.
        var priority = netGainPerUnit + capacityPrice;

        // As in the thesis, ties go to the states in which the solution is active.
        if (shares.Active.SolutionValue() > NegligibleShare)
        {
            priority += TieBreak;
        }
        else
        {
            priority -= TieBreak;
        }

        return _rewardScale * priority;
    }
}
