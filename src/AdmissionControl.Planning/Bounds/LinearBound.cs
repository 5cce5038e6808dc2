using System.Runtime.CompilerServices;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// An upper bound on revenue, with the dual prices that prove it. It is the best revenue if capacities had to hold only on average.
/// Congestion is charged at the mean number of leases, which by convexity is never more than its true cost.
/// </summary>
public sealed class LinearBound
{
    // The planner and the simulator both need a model's fluid bound, and that of a large graph takes seconds.
    private static readonly ConditionalWeakTable<Model, LinearBound> FluidBoundsByModel = [];

    private readonly Model _model;
    private readonly BoundProgram _program;

    private LinearBound(Model model, double reservedLeases)
    {
        _model = model;
        _program = BoundProgram.Solve(model, reservedLeases);
    }

    /// <summary>The bound, in revenue per second.</summary>
    public double Revenue => _program.Revenue;

    /// <summary>The price of each pool (the paper's γ): the revenue per second that one more unit would add to the bound.</summary>
    public IReadOnlyList<double> Gamma => _program.Gamma;

    /// <summary>Computes the fluid bound, which no policy can exceed. It is not from the paper, whose bound is the reserving one.</summary>
    public static LinearBound Fluid(Model model) => FluidBoundsByModel.GetValue(model, key => new LinearBound(key, reservedLeases: 0));

    /// <summary>
    /// Computes the optimum of the paper's relaxed problem, with its constraints (9) and (10) and without (11). Constraint (10) keeps
    /// room for one more request of each type, so this bounds only policies that do the same.
    /// </summary>
    public static LinearBound Reserving(Model model) => new(model, reservedLeases: 1);

    /// <summary>What the units of one lease are worth, at the pools' prices, over its mean holding time.</summary>
    internal double CapacityCharge(int pattern) => _program.PriceOfUnits(pattern) * _model.Patterns[pattern].HoldingSeconds;

    /// <summary>The <see cref="CapacityCharge"/> of one lease, plus the congestion cost that it causes.</summary>
    internal double TotalCharge(int pattern) => CapacityCharge(pattern) + _program.MarginalCongestion[pattern];

    /// <summary>The dual price of a type's arrivals: the most that one of them can earn above its <see cref="TotalCharge"/>.</summary>
    internal double Surplus(int requestType)
    {
        var best = _model.PatternsOf(requestType).Max(pattern => _model.NetRevenue(pattern) - TotalCharge(pattern));
        return Math.Max(0, best);
    }
}
