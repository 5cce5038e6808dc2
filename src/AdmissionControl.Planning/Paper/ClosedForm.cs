using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// The method <c>closed-form</c>: the ranking of equation (26) in Fu, Moran and Taylor (2021, published version). By their
/// Proposition 4, it is optimal for the relaxed problem if the model is weakly coupled and in heavy traffic.
/// </summary>
public sealed class ClosedForm
{
    private readonly Model _model;
    private readonly int[] _patternsPerPool;
    private readonly RelaxedProblem _problem;
    private readonly IndexOrder _order;
    private readonly PriorityPolicy _policy;

    /// <summary>Ranks a model's patterns. It accepts any model, so that the two conditions can be checked.</summary>
    public ClosedForm(Model model)
    {
        _model = model;
        _patternsPerPool = IndexPlanBuilder.CountPatternsPerPool(model, model.Patterns);
        _problem = new RelaxedProblem(model);
        _order = IndexOrder.InFileOrder(model).Rerank(ClosedFormIndex);
        _policy = _problem.BuildPriorityPolicy(_order, gamma: new double[model.Pools.Length]);
    }

    /// <summary>Whether every pattern shares at most one of its pools with other patterns (section 3.3.1).</summary>
    public bool WeaklyCoupled => FindCoupledPattern() is null;

    /// <summary>Whether, for every request type, capacity runs out before arrivals do, so that ν = 0 (section 3.3.2).</summary>
    public bool HeavyTraffic => _policy.Nu.All(nu => nu == 0);

    /// <summary>Returns the index policy for this ranking as a plan.</summary>
    /// <param name="epsilon">See <see cref="FixedPointOptions.Epsilon"/>.</param>
    /// <exception cref="PlanningException">The model is not weakly coupled.</exception>
    public Plan ToPlan(double epsilon)
    {
        if (FindCoupledPattern() is { } pattern)
        {
            var pools = SharedUses(pattern).Take(2).Select(use => $"\"{_model.Pools[use.Pool].Name}\"");
            throw new PlanningException(
                $"{Methods.ClosedForm} needs a weakly coupled model, but pattern \"{_model.Patterns[pattern].Name}\" of "
                + $"\"{_model.RequestTypes[_model.TypeOf(pattern)].Name}\" shares both {string.Join(" and ", pools)} with others; "
                + "use another method");
        }

        // The paper gives these prices as equations (27) to (29), which are the solution of (24) and (25) under weak coupling.
        double[] gamma = [.. _problem.SolvePrices(_policy).Select(price => Math.Max(0, price))];
        return IndexPlanBuilder.Build(_model, Methods.ClosedForm, _order, gamma, epsilon);
    }

    /// <summary>Equation (26) with ν = 0: the index at zero prices, divided by w* × (1 + λ/μ).</summary>
    private IndexTerms ClosedFormIndex(StateRange range)
    {
        var unitsNeeded = UnitsInBottleneckPool(range.Pattern) * _problem.LeasesNeeded(range.Pattern);
        return new IndexTerms(Gain: _problem.RevenueRate(range) / unitsNeeded, Charge: 0);
    }

    /// <summary>
    /// The w* of Definition 4: the units that a pattern uses in its shared pool, or in its tightest pool if it shares none. The paper
    /// does not define it for several shared pools. We take the tightest of those.
    /// </summary>
    private long UnitsInBottleneckPool(int pattern)
    {
        var candidates = SharedUses(pattern);
        if (!candidates.Any())
        {
            candidates = _model.Patterns[pattern].Uses;
        }

        return candidates.MinBy(use => (double)_model.Pools[use.Pool].Capacity / use.Units).Units;
    }

    /// <summary>Finds the first pattern that shares more than one pool with other patterns.</summary>
    private int? FindCoupledPattern()
    {
        for (var pattern = 0; pattern < _model.Patterns.Length; pattern++)
        {
            if (SharedUses(pattern).Count() > 1)
            {
                return pattern;
            }
        }

        return null;
    }

    private IEnumerable<PoolUnits> SharedUses(int pattern) => _model.Patterns[pattern].Uses.Where(use => _patternsPerPool[use.Pool] > 1);
}
