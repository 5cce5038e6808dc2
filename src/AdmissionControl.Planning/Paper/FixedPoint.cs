using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The method <c>fixed-point</c>: the iteration of section 3.2.2 in Fu, Moran and Taylor (2021, published version).</summary>
/// <remarks>
/// The pool prices γ start at zero. Each round ranks by the index (20), runs Algorithm 1, solves equations (24) and (25) for the
/// target prices T(γ), and moves γ part of the way there. The prices need not converge, so the result is the round in which they
/// moved least. Stopping early once they have converged, and both tolerances, are our own additions.
/// </remarks>
public static class FixedPoint
{
    // This is far below the tolerance for ties in IndexOrder, so that the last rankings have seen every tie of the fixed point.
    private const double ConvergenceTolerance = 1e-12;

    // How close T(γ) must be to γ, relative to its size, for Proposition 3 to be taken to apply.
    private const double DecomposableTolerance = 1e-7;

    /// <summary>Iterates until the prices converge or the rounds run out.</summary>
    /// <param name="onRound">
    /// Called after each round with its number and a function that builds its plan. It may throw to stop the iteration.
    /// </param>
    public static FixedPointResult Solve(Model model, FixedPointOptions options, Action<int, Func<Plan>>? onRound = null)
    {
        var problem = new RelaxedProblem(model);
        var zeroPrices = new double[model.Pools.Length];
        var firstOrder = IndexOrder.InFileOrder(model).Rerank(range => problem.ComputeIndex(range, zeroPrices));

        var current = new Round(Number: 0, zeroPrices, firstOrder, Step: double.PositiveInfinity);
        var best = current;
        var converged = false;
        while (current.Number < options.Rounds && !converged)
        {
            current = RunNextRound(problem, current, options.Damping);
            converged = current.Step <= ConvergenceTolerance * options.Damping * Norm(current.Gamma);
            onRound?.Invoke(current.Number, () => BuildPlan(current));
            if (current.Step < best.Step)
            {
                best = current;
            }
        }

        var policy = problem.BuildPriorityPolicy(best.Order, best.Gamma);
        var residual = Distance(problem.SolvePrices(policy), best.Gamma);
        return new FixedPointResult(
            BuildPlan(best),
            converged,
            RoundsRun: current.Number,
            BestRound: best.Number,
            Step: RelativeStep(best),
            Decomposable: residual <= DecomposableTolerance * Norm(best.Gamma),
            RelaxedRevenue: policy.Revenue);

        Plan BuildPlan(Round round) => IndexPlanBuilder.Build(model, Methods.FixedPoint, round.Order, round.Gamma, options.Epsilon);
    }

    /// <summary>Computes the next prices, max(0, c × T(γ) + (1 − c) × γ), and the ranking at those prices.</summary>
    private static Round RunNextRound(RelaxedProblem problem, Round previous, double damping)
    {
        var policy = problem.BuildPriorityPolicy(previous.Order, previous.Gamma);
        var target = problem.SolvePrices(policy);

        var gamma = new double[target.Length];
        for (var pool = 0; pool < gamma.Length; pool++)
        {
            gamma[pool] = Math.Max(0, (damping * target[pool]) + ((1 - damping) * previous.Gamma[pool]));
        }

        var order = previous.Order.Rerank(range => problem.ComputeIndex(range, gamma));
        return new Round(previous.Number + 1, gamma, order, Step: Distance(previous.Gamma, gamma));
    }

    private static double RelativeStep(Round round)
    {
        if (round.Step == 0)
        {
            return 0;
        }

        return round.Step / Math.Max(round.Step, Norm(round.Gamma));
    }

    private static double Norm(IEnumerable<double> vector) => Math.Sqrt(vector.Sum(value => value * value));

    private static double Distance(double[] a, double[] b) => Norm(a.Zip(b, (x, y) => x - y));

    /// <summary>The prices and the ranking after one round.</summary>
    /// <param name="Step">The Euclidean distance that the prices moved in this round.</param>
    private sealed record Round(int Number, double[] Gamma, IndexOrder Order, double Step);
}
