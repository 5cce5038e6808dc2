using AdmissionControl.Core;
using Google.OrTools.LinearSolver;

namespace AdmissionControl.Planning;

/// <summary>Measures how heavily a model's traffic loads its network. This is not from the paper.</summary>
public static class Throughput
{
    // Limits on a scaled coefficient. Smaller ones are left out, and larger ones are capped.
    private const double MinCoefficient = 1e-9;
    private const double MaxCoefficient = 1e9;

    /// <summary>
    /// Computes the model's traffic as a multiple of the most that its patterns can carry in the same mix. This is the utilisation
    /// of the fullest pool when every type is split over its patterns in the best way.
    /// </summary>
    /// <param name="model">A model in which every pool has some capacity and at least one type has arrivals.</param>
    public static double LoadOf(Model model)
    {
        // With this scale the optimum is at least 1 / (the number of patterns of a type), whatever the model's units are.
        var scale = Enumerable.Range(0, model.RequestTypes.Length)
            .Max(type => model.PatternsOf(type).Min(pattern => PeakUtilisation(model, pattern)));

        using var solver = Solver.CreateSolver("CLP");
        var maxUtilisation = solver.MakeNumVar(0, double.PositiveInfinity, "");
        var poolRows = model.Pools.Select(_ => solver.MakeConstraint(double.NegativeInfinity, 0)).ToList();
        var typeRows = model.RequestTypes.Select(_ => solver.MakeConstraint(1, 1)).ToList();
        foreach (var row in poolRows)
        {
            row.SetCoefficient(maxUtilisation, -1);
        }

        for (var pattern = 0; pattern < model.Patterns.Length; pattern++)
        {
            var shareOfArrivals = solver.MakeNumVar(0, 1, "");
            typeRows[model.TypeOf(pattern)].SetCoefficient(shareOfArrivals, 1);
            foreach (var use in model.Patterns[pattern].Uses)
            {
                var utilisation = Utilisation(model, pattern, use);
                if (utilisation > MinCoefficient * scale)
                {
                    poolRows[use.Pool].SetCoefficient(shareOfArrivals, Math.Min(MaxCoefficient, utilisation / scale));
                }
            }
        }

        // The solver minimises by default.
        solver.Objective().SetCoefficient(maxUtilisation, 1);
        var status = solver.Solve();
        if (status != Solver.ResultStatus.OPTIMAL)
        {
            throw new PlanningException($"the linear program for the load ended as {status}; look for extreme demands or capacities");
        }

        return scale * maxUtilisation.SolutionValue();
    }

    /// <summary>The share of one pool that a pattern would fill if it took all arrivals of its type.</summary>
    private static double Utilisation(Model model, int pattern, PoolUnits use) =>
        model.OfferedLoad(pattern) * use.Units / model.Pools[use.Pool].Capacity;

    private static double PeakUtilisation(Model model, int pattern) =>
        model.Patterns[pattern].Uses.Max(use => Utilisation(model, pattern, use));
}
