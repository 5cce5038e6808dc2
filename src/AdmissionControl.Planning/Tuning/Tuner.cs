using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The method <c>tuned</c>. It is our own, and nothing in this folder is from the paper.</summary>
/// <remarks>
/// It has three steps. <see cref="PriceLearner"/> finds prices that rise as each pool fills. <see cref="RankingFitter"/> turns those
/// prices into a ranking with headroom. That ranking is then compared with those of the other methods, and the best is kept: by
/// <see cref="LocalSearch"/> if the model is small enough to solve exactly, and otherwise by <see cref="CandidateSelector"/>.
/// </remarks>
internal static class Tuner
{
    public static PlanResult Plan(Model original, LinearBound originalBound, long seed, Job job)
    {
        var scaled = new ScaledModel(original);
        var model = scaled.Model;
        var bound = scaled.IsOriginal ? originalBound : LinearBound.Fluid(model);

        var learner = new PriceLearner(model, bound, seed, job);
        learner.RunUntilRound(PriceLearner.TotalRounds);

        var candidates = CreateCandidates(model, bound, learner, job);
        var fitted = candidates[0];

        Plan best;
        if (ExactSolver.For(model, LocalSearch.MaxWorkPerPlan) is { } solver)
        {
            best = LocalSearch.FindBest(candidates, solver, job);
        }
        else
        {
            best = CandidateSelector.SelectBest(candidates, bound, learner.Networks, seed, job);
        }

        // The plan reports the learned prices, whichever ranking won.
        var plan = scaled.ToOriginal(best) with { Gamma = fitted.Gamma };
        var source = best.Method ?? "prices by occupancy";
        return new PlanResult(plan, [$"Ranking: from {source}, the best of {candidates.Count} candidates"]);
    }

    /// <summary>Returns the plan that is fitted to the learned prices, followed by the plans of the other methods.</summary>
    private static List<Plan> CreateCandidates(Model model, LinearBound bound, PriceLearner learner, Job job)
    {
        // The paper's iteration uses only one core, so the other methods run in parallel with the fit.
        Func<List<Plan>>[] tasks =
        [
            () => [learner.FitPlan()],
            () => PlanByOtherMethods(model, bound, job),
        ];
        var plansByTask = job.ParallelMap(tasks.Length, index => tasks[index]());
        return [.. plansByTask.SelectMany(plans => plans)];
    }

    private static List<Plan> PlanByOtherMethods(Model model, LinearBound bound, Job job)
    {
        List<Plan> plans =
        [
            SimpleRankings.Lp(model, bound) with { Method = Methods.Lp },
            SimpleRankings.PricePerUnit(model) with { Method = Methods.PricePerUnit },
            SimpleRankings.FirstFit(model) with { Method = Methods.FirstFit },
            SimpleRankings.MaxReward(model) with { Method = Methods.MaxReward },
            SimpleRankings.MinCost(model) with { Method = Methods.MinCost },
        ];

        foreach (var share in SimpleRankings.TrunkShares)
        {
            plans.Add(SimpleRankings.TrunkReservation(model, share) with { Method = Methods.TrunkReservation });
        }

        var fixedPoint = FixedPoint.Solve(model, new FixedPointOptions(), onRound: (_, _) => job.Stop.ThrowIfCancellationRequested());
        plans.Add(fixedPoint.Plan);

        var closedForm = new ClosedForm(model);
        if (closedForm.WeaklyCoupled)
        {
            plans.Add(closedForm.ToPlan(epsilon: 0));
        }

        return plans;
    }
}
