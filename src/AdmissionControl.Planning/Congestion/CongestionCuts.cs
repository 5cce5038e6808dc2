using AdmissionControl.Core;
using Google.OrTools.LinearSolver;

namespace AdmissionControl.Planning;

/// <summary>
/// Charges one pattern's congestion cost in a linear program, at its mean number of leases. The cost is convex and piecewise
/// linear, with a segment for each lease. There may be very many segments, so each is added as a constraint (a cutting plane)
/// only when a solution violates it.
/// </summary>
/// <param name="column">The variable for how much traffic the pattern takes.</param>
/// <param name="leasesPerColumnUnit">The mean number of leases when <paramref name="column"/> is 1.</param>
/// <param name="revenueScale">The revenue per second that counts as 1 in the objective.</param>
internal sealed class CongestionCuts(Solver solver, Variable column, CongestionCost cost, double leasesPerColumnUnit, double revenueScale)
{
    private const double ViolationTolerance = 1e-10;
    private const double MinCoefficient = 1e-12;

    private readonly Variable _chargedCost = AddCostVariable(solver);

    // A segment is identified by the whole number of leases at its left end.
    private readonly HashSet<double> _addedSegments = [];

    /// <summary>The pattern's mean number of leases in the current solution.</summary>
    public double MeanLeases => Math.Max(0, leasesPerColumnUnit * column.SolutionValue());

    /// <summary>Finds the segment to add if the current solution is charged too little, or returns null if there is none.</summary>
    public double? FindMissingSegment()
    {
        var undercharge = (cost.AtMean(MeanLeases) / revenueScale) - _chargedCost.SolutionValue();
        var segment = Math.Floor(MeanLeases);
        if (undercharge > ViolationTolerance && !_addedSegments.Contains(segment))
        {
            return segment;
        }

        return null;
    }

    /// <summary>
    /// Requires the charged cost to lie on or above a segment's line. This invalidates the solver's solution, so find the missing
    /// segments of all patterns before adding any.
    /// </summary>
    public void AddSegment(double segment)
    {
        var slope = cost.OfOneMore(segment);
        var intercept = cost.At(segment) - (slope * segment);
        var coefficient = -slope * leasesPerColumnUnit / revenueScale;

        var row = solver.MakeConstraint(intercept / revenueScale, double.PositiveInfinity);
        row.SetCoefficient(_chargedCost, 1);
        row.SetCoefficient(column, coefficient < -MinCoefficient ? coefficient : 0);
        _addedSegments.Add(segment);
    }

    private static Variable AddCostVariable(Solver solver)
    {
        var variable = solver.MakeNumVar(0, double.PositiveInfinity, "");
        solver.Objective().SetCoefficient(variable, -1);
        return variable;
    }
}
