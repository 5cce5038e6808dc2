using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The results of simulating every method on the same arrivals, with the bounds to judge them by.</summary>
/// <param name="Tuned">The plan of the method <c>tuned</c>.</param>
/// <param name="Bound">The fluid bound, which no policy can exceed.</param>
/// <param name="RelaxedBound">The paper's bound, which applies only to policies that reserve for every type.</param>
/// <param name="Optimum">The exact optimum, if the model is small and its holding times are exponential.</param>
/// <param name="Outcomes">The result of each method, from the highest revenue to the lowest.</param>
public sealed record Comparison(Plan Tuned, double Bound, double RelaxedBound, double? Optimum, IReadOnlyList<MethodOutcome> Outcomes)
{
    /// <summary>The name of an extra method for models with congestion costs: a plan tuned as if there were no such costs.</summary>
    public const string Blind = "congestion-blind";

    private const double MaxWorkForOptimum = 1e9;

    /// <summary>Plans by every method that applies to the model, and simulates each.</summary>
    /// <param name="load">The real arrival rates, as a multiple of those that the methods plan for.</param>
    public static Comparison Of(Model model, double load, SimulationOptions options, Job job)
    {
        var planner = new Planner(model, options.Seed);
        var realModel = model.WithLoad(load);
        var simulator = new Simulator(realModel, options);

        var tuned = planner.Plan(Methods.Tuned, job).Plan;

        List<MethodRun> runs = [];
        foreach (var method in Methods.Rankings.Concat(Methods.SimulationOnly))
        {
            if (method == Methods.Tuned)
            {
                Simulate(method, Strategy.Of(tuned));
            }
            else if (AppliesTo(model, method))
            {
                Simulate(method, planner.StrategyOf(method, job));
            }
        }

        if (model.HasCongestion)
        {
            Simulate(Blind, Strategy.Of(PlanWithoutCongestion(model, options.Seed, job)));
        }

        if (!model.Routing.Demands.IsEmpty)
        {
            Simulate(RouteBaselines.Cspf, RouteBaselines.CspfStrategy(model));
            Simulate(RouteBaselines.InverseRoom, RouteBaselines.InverseRoomStrategy(model));
            var (prices, result) = ExponentialSearch.FindBest(model, simulator, job.Part(RouteBaselines.Exponential));
            runs.Add(new MethodRun(RouteBaselines.Exponential, ExponentialSearch.CreateStrategy(model, prices), result, prices));
        }

        // Only request types reserve, so without them the two bounds are the same.
        var relaxedBound = model.RequestTypes.IsEmpty ? simulator.Bound : LinearBound.Reserving(realModel);
        var optimum = TryComputeOptimum(realModel, options.Holding, job);
        return new Comparison(tuned, simulator.Bound.Revenue, relaxedBound.Revenue, optimum, ToOutcomes(runs));

        void Simulate(string method, Strategy strategy)
        {
            var result = simulator.Run(strategy, job.Part(method));
            runs.Add(new MethodRun(method, strategy, result));
        }
    }

    /// <summary>The other methods differ from <c>tuned</c> and first-fit only in how they rank request types.</summary>
    private static bool AppliesTo(Model model, string method)
    {
        if (model.RequestTypes.IsEmpty)
        {
            return method == Methods.FirstFit;
        }

        return method != Methods.ClosedForm || new ClosedForm(model).WeaklyCoupled;
    }

    private static Plan PlanWithoutCongestion(Model model, long seed, Job job)
    {
        var planner = new Planner(model.WithoutCongestion(), seed);
        return planner.Plan(Methods.Tuned, job.Part(Blind)).Plan with { Model = model };
    }

    private static double? TryComputeOptimum(Model model, Holding holding, Job job)
    {
        if (holding != Holding.Exponential)
        {
            return null;
        }

        return ExactSolver.For(model, MaxWorkForOptimum)?.Optimum(job.Stop);
    }

    private static List<MethodOutcome> ToOutcomes(List<MethodRun> runs)
    {
        var firstFit = runs.Single(run => run.Method == Methods.FirstFit).Result;
        return runs
            .OrderByDescending(run => run.Result.Revenue.Mean)
            .Select(run => new MethodOutcome(run.Method, run.Strategy.Typed, run.Result, run.Result.GainOver(firstFit))
            {
                Strategy = run.Strategy,
                Setting = run.Setting,
            })
            .ToList();
    }

    private sealed record MethodRun(string Method, Strategy Strategy, SimulationResult Result, ExponentialPrices? Setting = null);
}
