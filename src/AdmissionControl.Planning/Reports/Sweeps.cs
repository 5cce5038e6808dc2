using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// The parameter sweeps behind a report's plots. Two of them follow figures in the paper. They measure against the fluid bound,
/// whereas the paper measures against the revenue of its ranking in the relaxed problem.
/// </summary>
/// <param name="model">The model that the methods plan for.</param>
internal sealed class Sweeps(Model model, SimulationOptions options, Job job)
{
    private const double MaxOfferedLeases = 15_000;
    private const int MinScaleCount = 4;

    // A plot has many points, and needs less precision than the table.
    private const int MaxReplications = 4;

    private static readonly string[] PlottedMethods =
        [Methods.Tuned, Methods.FixedPoint, Methods.FirstFit, Methods.MaxReward, Methods.MinCost, Methods.Random];

    private static readonly string[] PlottedRouteMethods =
        [Methods.Tuned, Methods.FirstFit, RouteBaselines.Cspf, RouteBaselines.InverseRoom];

    private static readonly decimal[] Scales = [0.1m, 0.2m, 0.5m, 1, 2, 5, 10, 20, 50, 100];
    private static readonly double[] Loads = [0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5];
    private static readonly int[] Rounds = [1, 2, 3, 5, 10, 20, 30, 50, 100, 300, 1000];

    private readonly SimulationOptions _options = options with { Replications = Math.Min(MaxReplications, options.Replications) };

    /// <summary>Scales capacities and arrival rates together, and plans again at each scale, like the paper's Figure 3.</summary>
    public List<Curve> VaryScale()
    {
        var curves = CreateEmptyCurves();
        foreach (var scale in ChooseScales())
        {
            var scaled = model.Scale((decimal)scale);
            var planner = new Planner(scaled, _options.Seed);
            AddPoints(curves, "scale", scale, scaled, method => CreateStrategy(method, scaled, planner, job.Part($"scale {scale}")));
        }

        return curves;
    }

    /// <summary>Keeps the comparison's plans, and varies the real load around the planned one.</summary>
    public List<Curve> VaryLoad(Comparison comparison)
    {
        var curves = CreateEmptyCurves();
        foreach (var load in Loads)
        {
            AddPoints(curves, "load", load, model.WithLoad(load), FindStrategy);
        }

        return curves;

        Strategy FindStrategy(string method)
        {
            var outcome = comparison.Outcomes.Single(outcome => outcome.Method == method);
            return outcome.Strategy ?? Strategy.Of(model, outcome.Policy);
        }
    }

    /// <summary>
    /// Simulates the two iterative methods after various numbers of rounds, like the paper's Figure 4(b). Each point is for the
    /// ranking of that round, not for the best ranking so far.
    /// </summary>
    public List<Curve> VaryRound()
    {
        if (!model.Routing.Demands.IsEmpty)
        {
            return [VaryRoundOfCurves()];
        }

        var fixedPointPlans = CollectFixedPointPlans();
        var scaled = new ScaledModel(model);
        var learner = new PriceLearner(scaled.Model, LinearBound.Fluid(scaled.Model), _options.Seed, job);
        var simulator = new Simulator(model, _options);

        var tuned = new Curve(Methods.Tuned, []);
        foreach (var round in Rounds.Where(round => round <= PriceLearner.TotalRounds))
        {
            learner.RunUntilRound(round);
            AddPoint(tuned, round, scaled.ToOriginal(learner.FitPlan()));
        }

        var fixedPoint = new Curve(Methods.FixedPoint, []);
        foreach (var (round, plan) in fixedPointPlans)
        {
            AddPoint(fixedPoint, round, plan);
        }

        return [tuned, fixedPoint];

        void AddPoint(Curve curve, int round, Plan plan)
        {
            var result = simulator.Run(Policies.Of(plan), job.Part($"{curve.Method} after round {round}"));
            curve.Points.Add((round, result.Share));
        }
    }

    private static Strategy CreateStrategy(string method, Model scaled, Planner planner, Job part) => method switch
    {
        RouteBaselines.Cspf => RouteBaselines.CspfStrategy(scaled),
        RouteBaselines.InverseRoom => RouteBaselines.InverseRoomStrategy(scaled),
        _ => planner.StrategyOf(method, part),
    };

    private List<Curve> CreateEmptyCurves()
    {
        var methods = model.Routing.Demands.IsEmpty ? PlottedMethods : PlottedRouteMethods;
        return [.. methods.Select(method => new Curve(method, []))];
    }

    /// <summary>Simulates the price curves after various numbers of rounds, with any request types ranked to fit them.</summary>
    private Curve VaryRoundOfCurves()
    {
        var tuner = new CurveTuner(model, _options.Seed, job);
        var simulator = new Simulator(model, _options);
        var curve = new Curve(Methods.Tuned, []);
        foreach (var round in Rounds.Where(round => round < CurveLearner.TotalRounds).Append(CurveLearner.TotalRounds))
        {
            var prices = tuner.LearnUntilRound(round);
            var plan = new Plan(model, Ranking: []) { Prices = prices.Curves };
            if (!model.RequestTypes.IsEmpty)
            {
                plan = MixedTuner.Plan(model, prices, _options.Seed, job).Plan;
            }

            curve.Points.Add((round, simulator.Run(plan, job.Part($"{curve.Method} after round {round}")).Share));
        }

        return curve;
    }

    /// <summary>Simulates each curve's method on one model, and adds the result to the curve at <paramref name="value"/>.</summary>
    private void AddPoints(List<Curve> curves, string parameter, double value, Model realModel, Func<string, Strategy> getStrategy)
    {
        var simulator = new Simulator(realModel, _options);
        foreach (var curve in curves)
        {
            var result = simulator.Run(getStrategy(curve.Method), job.Part($"{parameter} {value}: {curve.Method}"));
            curve.Points.Add((value, result.Share));
        }
    }

    /// <summary>Chooses the scales from 1 upwards that are quick to simulate, and adds smaller ones if those are too few.</summary>
    private List<double> ChooseScales()
    {
        var usable = Scales.Where(scale => scale <= 1 || CanScaleUpBy(scale)).ToList();
        var count = Math.Max(MinScaleCount, usable.Count(scale => scale >= 1));
        return [.. usable.TakeLast(count).Select(scale => (double)scale)];
    }

    private bool CanScaleUpBy(decimal scale)
    {
        var offeredLeases = (double)scale * TimeScales.From(model).OfferedLeases;
        return offeredLeases <= MaxOfferedLeases && model.Pools.All(pool => pool.Capacity * scale <= long.MaxValue);
    }

    private List<(int Round, Plan Plan)> CollectFixedPointPlans()
    {
        List<(int Round, Plan Plan)> plans = [];
        FixedPoint.Solve(model, new FixedPointOptions(), onRound: (round, buildPlan) =>
        {
            if (Rounds.Contains(round))
            {
                plans.Add((round, buildPlan()));
            }
        });
        return plans;
    }
}
