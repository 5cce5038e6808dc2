using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Computes the exact long-run revenue of a small model with exponential holding times, by relative value iteration over all its
/// states. This is standard dynamic programming and is not from the paper. In particular, the optimum is over all policies, not
/// only those that reserve room for every type as the paper's constraint (5) requires.
/// </summary>
public sealed class ExactSolver
{
    /// <summary>The default limit on the work of one solution, in updates of one pattern in one state. It takes about a minute.</summary>
    public const double MostWork = 2e10;

    /// <summary>The work after which a solution that has not converged is given up.</summary>
    private const double GiveUpWork = 10 * MostWork;

    private const int MaxStatePatternPairs = 3_000_000;
    private const double RelativeTolerance = 1e-9;

    // The rounding error that is allowed for, relative to the total offered revenue and to one state's value.
    private const double RevenueRounding = 1e-12;
    private const double ValueRounding = 1e-14;

    // The error shrinks by a factor of about e during the longest holding time, and e^-20 is close to the tolerance.
    private const int HoldingTimesToConverge = 20;

    // Uniformising at slightly more than the highest event rate gives every state a self-loop, so the chain is aperiodic.
    private const double ArrivalRateMargin = 1.01;

    private readonly Model _model;
    private readonly StateSpace _states;
    private readonly double _uniformisationRate;

    // By pattern.
    private readonly double[] _netRevenue;
    private readonly double[] _departureRate;

    // By state.
    private readonly double[] _congestionCost;

    private ExactSolver(Model model, StateSpace states)
    {
        _model = model;
        _states = states;
        _netRevenue = [.. model.Patterns.Select((_, pattern) => model.NetRevenue(pattern))];
        _departureRate = [.. model.Patterns.Select(pattern => 1 / pattern.HoldingSeconds)];

        var allStates = Enumerable.Range(0, states.Count);
        _congestionCost = [.. allStates.Select(CongestionCostIn)];

        var arrivalRate = model.RequestTypes.Sum(type => type.ArrivalRate);
        _uniformisationRate = (ArrivalRateMargin * arrivalRate) + allStates.Max(DepartureRateIn);

        var iterations = Math.Max(1, HoldingTimesToConverge * _uniformisationRate / _departureRate.Min());
        EstimatedWork = iterations * states.Count * model.Patterns.Length;
    }

    /// <summary>The estimated work of one solution, in the unit of <see cref="MostWork"/>.</summary>
    internal double EstimatedWork { get; }

    /// <summary>Creates a solver for a model, if the model is small enough and all its traffic is of request types.</summary>
    /// <returns>Null, quickly, if one solution would take more work than <paramref name="mostWork"/>.</returns>
    public static ExactSolver? For(Model model, double mostWork = MostWork)
    {
        // Paths are not part of the state space.
        if (model.Patterns.IsEmpty || !model.Routing.Demands.IsEmpty)
        {
            return null;
        }

        var maxPairs = Math.Min(MaxStatePatternPairs, mostWork / HoldingTimesToConverge);
        var states = StateSpace.TryCreate(model, maxStates: (int)(maxPairs / model.Patterns.Length));
        if (states is null)
        {
            return null;
        }

        var solver = new ExactSolver(model, states);
        return solver.EstimatedWork <= mostWork ? solver : null;
    }

    /// <summary>Computes the revenue per second of the best possible policy.</summary>
    /// <exception cref="PlanningException">The iteration does not converge.</exception>
    public double Optimum(CancellationToken stop = default)
    {
        int[] allStates = [.. Enumerable.Range(0, _states.Count)];
        return Iterate(choices: null, allStates, GiveUpWork, stop) ?? throw NotConverged();
    }

    /// <summary>Computes the revenue per second of a plan for this model.</summary>
    /// <exception cref="PlanningException">The iteration does not converge.</exception>
    public double RevenueOf(Plan plan, CancellationToken stop = default) =>
        TryComputeRevenue(plan, GiveUpWork, stop) ?? throw NotConverged();

    /// <returns>
    /// The plan's revenue per second, or null if that takes more than <paramref name="maxWork"/>. This happens when the plan can
    /// stay for a very long time in either of two regions of the state space.
    /// </returns>
    internal double? TryComputeRevenue(Plan plan, double maxWork, CancellationToken stop)
    {
        var choices = TabulateChoices(plan);
        return Iterate(choices, FindReachableStates(choices), maxWork, stop);
    }

    private static PlanningException NotConverged() => new("the exact solution does not settle; simulate instead");

    private double CongestionCostIn(int state)
    {
        var leases = _states.Leases(state);
        var cost = 0.0;
        for (var pattern = 0; pattern < leases.Length; pattern++)
        {
            cost += _model.Patterns[pattern].Congestion?.At(leases[pattern]) ?? 0;
        }

        return cost;
    }

    private double DepartureRateIn(int state)
    {
        var leases = _states.Leases(state);
        var rate = 0.0;
        for (var pattern = 0; pattern < leases.Length; pattern++)
        {
            rate += leases[pattern] * _departureRate[pattern];
        }

        return rate;
    }

    /// <summary>Returns the pattern that the plan chooses for each state and request type, at <see cref="ChoiceIndex"/>.</summary>
    private int[] TabulateChoices(Plan plan)
    {
        var rule = new DecisionRule(plan);
        var occupancy = new Occupancy(_model);
        var choices = new int[_states.Count * _model.RequestTypes.Length];
        for (var state = 0; state < _states.Count; state++)
        {
            SetLeases(occupancy, _states.Leases(state));
            for (var type = 0; type < _model.RequestTypes.Length; type++)
            {
                choices[ChoiceIndex(state, type)] = rule.Choose(type, occupancy);
            }
        }

        return choices;
    }

    private int ChoiceIndex(int state, int type) => (state * _model.RequestTypes.Length) + type;

    private static void SetLeases(Occupancy occupancy, ReadOnlySpan<int> leases)
    {
        for (var pattern = leases.Length - 1; pattern >= 0; pattern--)
        {
            while (occupancy.LiveLeases(pattern) > leases[pattern])
            {
                occupancy.Return(pattern);
            }

            while (occupancy.LiveLeases(pattern) < leases[pattern])
            {
                occupancy.Take(pattern);
            }
        }
    }

    /// <summary>
    /// Finds the states that a plan can reach from the empty network. The others, such as those beyond a gap in a pattern's entries,
    /// do not affect its revenue and would be very slow to converge.
    /// </summary>
    private int[] FindReachableStates(int[] choices)
    {
        var isReachable = new bool[_states.Count];
        var pending = new Stack<int>([StateSpace.EmptyState]);
        while (pending.TryPop(out var state))
        {
            if (isReachable[state])
            {
                continue;
            }

            isReachable[state] = true;
            for (var pattern = 0; pattern < _model.Patterns.Length; pattern++)
            {
                pending.Push(_states.AfterDeparture(state)[pattern]);
                if (choices[ChoiceIndex(state, _model.TypeOf(pattern))] == pattern)
                {
                    pending.Push(_states.AfterAdmission(state)[pattern]);
                }
            }
        }

        return [.. Enumerable.Range(0, isReachable.Length).Where(state => isReachable[state])];
    }

    /// <summary>
    /// Runs relative value iteration. The revenue lies between the lowest and the highest drift of any state (Odoni's bounds), so
    /// the iteration stops when those two meet.
    /// </summary>
    /// <param name="choices">A plan's choices, or null to make the best choice in every state.</param>
    /// <returns>The revenue per second, or null if the bounds have not met after <paramref name="maxWork"/>.</returns>
    private double? Iterate(int[]? choices, int[] states, double maxWork, CancellationToken stop)
    {
        var values = new double[_states.Count];
        var nextValues = new double[_states.Count];
        var offeredRevenue = _netRevenue.Select((revenue, pattern) => Math.Abs(revenue) * _model.ArrivalRate(pattern)).Sum();
        var workPerIteration = (double)states.Length * _model.Patterns.Length;

        for (var work = 0.0; work < maxWork; work += workPerIteration)
        {
            stop.ThrowIfCancellationRequested();

            var lowerBound = double.PositiveInfinity;
            var upperBound = double.NegativeInfinity;
            foreach (var state in states)
            {
                var drift = ComputeDrift(state, values, choices);

                // Each state gets its own allowance for rounding. Otherwise a very costly state, which is seldom or never reached,
                // would limit the precision of the rest. The allowance narrows the bounds on purpose: a gap that rounding alone
                // explains must not keep the iteration from ending.
                var roundingError = ValueRounding * _uniformisationRate * Math.Abs(values[state]);
                lowerBound = Math.Min(lowerBound, drift + roundingError);
                upperBound = Math.Max(upperBound, drift - roundingError);

                nextValues[state] = values[state] - values[StateSpace.EmptyState] + (drift / _uniformisationRate);
            }

            var tolerance = (RelativeTolerance * Math.Abs(upperBound)) + (RevenueRounding * offeredRevenue);
            if (upperBound - lowerBound <= tolerance)
            {
                return (lowerBound + upperBound) / 2;
            }

            (values, nextValues) = (nextValues, values);
        }

        return null;
    }

    /// <summary>Computes a state's drift: its revenue per second, plus the expected rate at which its value changes.</summary>
    private double ComputeDrift(int state, double[] values, int[]? choices)
    {
        var leases = _states.Leases(state);
        var afterDeparture = _states.AfterDeparture(state);
        var afterAdmission = _states.AfterAdmission(state);
        var types = _model.RequestTypes;
        var value = values[state];

        var drift = -_congestionCost[state];
        var firstPattern = 0;
        for (var type = 0; type < types.Length; type++)
        {
            // Blocking an arrival gains nothing.
            var arrivalGain = 0.0;
            var endPattern = firstPattern + types[type].Patterns.Length;
            for (var pattern = firstPattern; pattern < endPattern; pattern++)
            {
                drift += leases[pattern] * _departureRate[pattern] * (values[afterDeparture[pattern]] - value);
                if (afterAdmission[pattern] == StateSpace.NoState)
                {
                    continue;
                }

                var gain = _netRevenue[pattern] + values[afterAdmission[pattern]] - value;
                if (choices is null)
                {
                    if (gain > arrivalGain)
                    {
                        arrivalGain = gain;
                    }
                }
                else if (choices[ChoiceIndex(state, type)] == pattern)
                {
                    arrivalGain = gain;
                }
            }

            drift += types[type].ArrivalRate * arrivalGain;
            firstPattern = endPattern;
        }

        return drift;
    }
}
