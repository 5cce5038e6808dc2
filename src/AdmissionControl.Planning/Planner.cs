using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Plans one model by any of the <see cref="Methods"/>. The same model, seed and options always give the same plan.</summary>
/// <param name="seed">Seeds the methods that simulate.</param>
/// <param name="paper">The options of the paper's methods, <c>fixed-point</c> and <c>closed-form</c>.</param>
public sealed class Planner(Model model, long seed = 1, FixedPointOptions? paper = null)
{
    private readonly FixedPointOptions _paperOptions = paper ?? new FixedPointOptions();
    private readonly LinearBound _bound = LinearBound.Fluid(model);

    // All methods share the price curves, which are learned when the first needs them.
    private LearnedPrices? _prices;

    /// <summary>Computes a plan, labelled with its method and the model's fluid bound.</summary>
    /// <param name="method">One of <see cref="Methods.Rankings"/>.</param>
    public PlanResult Plan(string method, Job job)
    {
        var (plan, notes) = RunMethod(method, job.Part(method));
        plan = plan with { Method = method, Bound = model.HasForecast ? _bound.Revenue : null };
        if (model.Graph.IsEmpty)
        {
            return new PlanResult(plan, notes);
        }

        if (method == Methods.FirstFit)
        {
            return new PlanResult(plan, [.. notes, "Prices: none; a request by its ends takes the fewest hops that have room"]);
        }

        // No path crosses a pool without ends, so the plan needs no curve for it.
        var curves = GetOrLearnPrices(job).Curves.Select((curve, pool) => model.Pools[pool].Ends is null ? PriceCurve.Zero : curve);
        return new PlanResult(plan with { Prices = [.. curves] }, [.. notes, DescribePrices()]);
    }

    /// <summary>Returns a method's policy for the simulator, planning first if the method produces a plan.</summary>
    /// <param name="method">Any of <see cref="Methods"/>.</param>
    public Policy PolicyOf(string method, Job job) => method switch
    {
        Methods.Random => Policies.Random(model),
        Methods.LeastLoaded => Policies.LeastLoaded(model),
        _ => Policies.Of(Plan(method, job).Plan),
    };

    /// <summary>Like <see cref="PolicyOf"/>, but with the method's way of routing requests by their ends.</summary>
    internal Strategy StrategyOf(string method, Job job)
    {
        if (Methods.SimulationOnly.Contains(method))
        {
            return Strategy.Of(model, PolicyOf(method, job));
        }

        return Strategy.Of(Plan(method, job).Plan);
    }

    private LearnedPrices GetOrLearnPrices(Job job)
    {
        _prices ??= new CurveTuner(model, seed, job).LearnUntilRound(CurveLearner.TotalRounds);
        return _prices;
    }

    private string DescribePrices()
    {
        if (model.HasForecast)
        {
            return "Prices: a curve for each pool with ends, learned from the forecast";
        }

        return "Prices: they only steer, since the model has no forecast; nothing that fits is refused";
    }

    private PlanResult RunMethod(string method, Job job)
    {
        var hasNothingToRank = model.RequestTypes.IsEmpty && !model.Graph.IsEmpty;
        if (!hasNothingToRank || !Methods.Rankings.Contains(method))
        {
            return RankByMethod(method, job);
        }

        if (method == Methods.FirstFit)
        {
            return WithoutNotes(new Plan(model, Ranking: []));
        }

        var plan = new Plan(model, Ranking: []) { Gamma = GetOrLearnPrices(job).MeanPrices };
        if (method == Methods.Tuned)
        {
            return WithoutNotes(plan);
        }

        return new PlanResult(plan, [$"The model has no request types to rank, so this plan is the same as that of {Methods.Tuned}"]);
    }

    private PlanResult RankByMethod(string method, Job job) => method switch
    {
        Methods.Tuned when !model.Routing.Demands.IsEmpty => MixedTuner.Plan(model, GetOrLearnPrices(job), seed, job),
        Methods.Tuned => Tuner.Plan(model, _bound, seed, job),
        Methods.FixedPoint => PlanByFixedPoint(job),
        Methods.ClosedForm => PlanInClosedForm(),
        Methods.Lp => WithoutNotes(SimpleRankings.Lp(model, _bound) with { Gamma = [.. _bound.Gamma] }),
        Methods.PricePerUnit => WithoutNotes(SimpleRankings.PricePerUnit(model)),
        Methods.FirstFit => WithoutNotes(SimpleRankings.FirstFit(model)),
        Methods.TrunkReservation => PlanTrunkReservation(job),
        Methods.MaxReward => WithoutNotes(SimpleRankings.MaxReward(model)),
        Methods.MinCost => WithoutNotes(SimpleRankings.MinCost(model)),
        _ => throw new ArgumentOutOfRangeException(nameof(method), method, "Not a method that gives a plan."),
    };

    private PlanResult PlanByFixedPoint(Job job)
    {
        var result = FixedPoint.Solve(model, _paperOptions, onRound: (round, _) =>
        {
            job.Stop.ThrowIfCancellationRequested();
            job.Report($"round {round} of {_paperOptions.Rounds}");
        });

        string[] notes =
        [
            .. DescribeConditions(new ClosedForm(model)),
            DescribeConvergence(result),
            $"Decomposable: {YesOrNo(result.Decomposable)} (Proposition 3)",
            $"Revenue in the relaxed problem: {ReadableNumber.Format(result.RelaxedRevenue, digits: 5)} a second",
        ];
        return new PlanResult(result.Plan, notes);
    }

    private PlanResult PlanInClosedForm()
    {
        var closedForm = new ClosedForm(model);
        var plan = closedForm.ToPlan(_paperOptions.Epsilon);
        return new PlanResult(plan, [.. DescribeConditions(closedForm), DescribeDecomposability(closedForm)]);
    }

    /// <summary>Simulates trunk reservation with each candidate share, and plans with the best one.</summary>
    private PlanResult PlanTrunkReservation(Job job)
    {
        var simulated = new ScaledModel(model).Model;
        var candidates = SimpleRankings.TrunkShares.Select(share => SimpleRankings.TrunkReservation(simulated, share)).ToList();
        var winner = CandidateSelector.SelectBest(candidates, LinearBound.Fluid(simulated), warmNetworks: [], seed, job);

        var bestShare = SimpleRankings.TrunkShares[candidates.IndexOf(winner)];
        var plan = SimpleRankings.TrunkReservation(model, bestShare);
        return new PlanResult(plan, [$"Kept for first patterns: {100 * bestShare:0}% of each pool"]);
    }

    private static PlanResult WithoutNotes(Plan plan) => new(plan, []);

    private static string[] DescribeConditions(ClosedForm closedForm) =>
    [
        $"Weakly coupled: {YesOrNo(closedForm.WeaklyCoupled)}",
        $"Heavy traffic: {YesOrNo(closedForm.HeavyTraffic)}",
    ];

    private static string DescribeConvergence(FixedPointResult result)
    {
        if (result.Converged)
        {
            return $"Converged: yes, in round {result.RoundsRun}";
        }

        return $"Converged: no, by round {result.RoundsRun}; the plan is round {result.BestRound}, "
            + $"where the prices moved least ({ReadableNumber.Format(result.Step, digits: 2)} of their size)";
    }

    private static string DescribeDecomposability(ClosedForm closedForm)
    {
        if (closedForm.HeavyTraffic)
        {
            return "Decomposable: yes (Proposition 4)";
        }

        return "Decomposable: not shown; Proposition 4 needs heavy traffic";
    }

    private static string YesOrNo(bool answer) => answer ? "yes" : "no";
}
