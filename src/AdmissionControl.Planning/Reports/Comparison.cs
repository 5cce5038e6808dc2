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
        var blindPolicy = CreateBlindPolicy(model, options.Seed, job);

        List<MethodRun> runs = [];
        foreach (var method in Methods.Rankings.Concat(Methods.SimulationOnly))
        {
            if (method == Methods.Tuned)
            {
                Simulate(method, Policies.Of(tuned));
            }
            else if (AppliesTo(model, method))
            {
                Simulate(method, planner.PolicyOf(method, job));
            }
        }

        if (blindPolicy is not null)
        {
            Simulate(Blind, blindPolicy);
        }

        var relaxedBound = LinearBound.Reserving(realModel).Revenue;
        var optimum = TryComputeOptimum(realModel, options.Holding, job);
        return new Comparison(tuned, simulator.Bound.Revenue, relaxedBound, optimum, ToOutcomes(runs));

        void Simulate(string method, Policy policy)
        {
            var result = simulator.Run(policy, job.Part(method));
            runs.Add(new MethodRun(method, policy, result));
        }
    }

    private static bool AppliesTo(Model model, string method) => method != Methods.ClosedForm || new ClosedForm(model).WeaklyCoupled;

    /// <returns>Null if the model has no congestion costs.</returns>
    private static Policy? CreateBlindPolicy(Model model, long seed, Job job)
    {
        if (!model.HasCongestion)
        {
            return null;
        }

        var planner = new Planner(model.WithoutCongestion(), seed);
        var plan = planner.Plan(Methods.Tuned, job.Part(Blind)).Plan;
        return Policies.Of(plan with { Model = model });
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
            .Select(run => new MethodOutcome(run.Method, run.Policy, run.Result, run.Result.GainOver(firstFit)))
            .ToList();
    }

    private sealed record MethodRun(string Method, Policy Policy, SimulationResult Result);
}
