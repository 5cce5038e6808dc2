using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>Measures the share of the offered revenue that is refused on models with demands, beside CSPF on the same arrivals.</summary>
internal static class RoutingBenchmark
{
    private const long Arrivals = 3_000_000;
    private const long ArrivalsPerWrongForecast = 500_000;
    private const int Replications = 10;

    private const double ForecastSigma = 0.5;
    private const int WrongForecasts = 6;

    /// <summary>Prints what <c>admission compare</c> gives for each model.</summary>
    public static void CompareMethods(string[] paths)
    {
        string[] methods = [Methods.FirstFit, RouteBaselines.Cspf, RouteBaselines.InverseRoom, RouteBaselines.Exponential, Methods.Tuned];
        PrintHeader(["Model", .. methods, "tuned ÷ cspf"]);
        foreach (var path in paths)
        {
            var comparison = Comparison.Of(Bench.ReadModel(path), load: 1, CreateOptions(Arrivals), Job.Quiet);
            var refused = comparison.Outcomes.ToDictionary(outcome => outcome.Method, outcome => outcome.Result.Refused.Mean);
            var percentages = methods.Select(method => $"{100 * refused[method]:0.00}");
            PrintRow([NameOf(path), .. percentages, $"{refused[Methods.Tuned] / refused[RouteBaselines.Cspf]:0.000}"]);
        }
    }

    /// <summary>Prints what is refused, as a multiple of what CSPF refuses, when the plan was made for something else.</summary>
    public static void CompareUnderChange(string[] paths)
    {
        PrintHeader(["Model", "Link down", "Wrong forecast", "Worst draw", "Links alone", "Replanned", "÷ true forecast"]);
        foreach (var path in paths)
        {
            var model = Bench.ReadModel(path);
            var plan = new Planner(model).Plan(Methods.Tuned, Job.Quiet).Plan;
            var simulator = new Simulator(model, CreateOptions(Arrivals));
            var cspf = simulator.Run(RouteBaselines.CspfStrategy(model), Job.Quiet);

            var linkDown = Simulate(plan, WithBusiestLinkDown(model, cspf), Arrivals);
            var wrong = Enumerable.Range(1, WrongForecasts)
                .Select(draw => Simulate(plan, WithWrongDemands(model, draw), ArrivalsPerWrongForecast))
                .ToList();

            var replanning = new ReplanningRun(model);
            var linksAlone = Refused(replanning.FirstPlan);
            var replanned = Refused(replanning.Run());
            PrintRow(
            [
                NameOf(path),
                $"{linkDown.Ours / linkDown.Cspf:0.000}",
                $"{wrong.Sum(shares => shares.Ours) / wrong.Sum(shares => shares.Cspf):0.000}",
                $"{wrong.Max(shares => shares.Ours / shares.Cspf):0.000}",
                $"{linksAlone / cspf.Refused.Mean:0.000}",
                $"{replanned / cspf.Refused.Mean:0.000}",
                $"{replanned / Refused(plan):0.000}",
            ]);

            // The plan keeps its own model, so one with no forecast still refuses nothing that fits.
            double Refused(Plan served) => simulator.Run(served, Job.Quiet).Refused.Mean;
        }
    }

    /// <summary>The simulator draws other random numbers from a seed than the planner does.</summary>
    private static SimulationOptions CreateOptions(long arrivals) =>
        new() { Replications = Replications, Arrivals = arrivals / Replications };

    private static (double Ours, double Cspf) Simulate(Plan plan, Model real, long arrivals)
    {
        var simulator = new Simulator(real, CreateOptions(arrivals));
        var ours = simulator.Run(plan with { Model = real }, Job.Quiet);
        var cspf = simulator.Run(RouteBaselines.CspfStrategy(real), Job.Quiet);
        return (ours.Refused.Mean, cspf.Refused.Mean);
    }

    /// <summary>Takes down, both ways, the link that carries the most under CSPF.</summary>
    private static Model WithBusiestLinkDown(Model model, SimulationResult cspf)
    {
        var links = model.Pools.Zip(cspf.Pools).GroupBy(pool => pool.First.Ends?.Link, pool => pool.Second);
        var busiest = links.MaxBy(link => link.Sum(pool => pool.Used))!;
        return model.WithCapacities(busiest.ToDictionary(pool => pool.Name, _ => 0L));
    }

    /// <summary>Multiplies each demand by its own lognormal factor, of mean 1 in even draws and of median 1 in odd ones.</summary>
    private static Model WithWrongDemands(Model model, int draw)
    {
        var random = new SeededRandom(draw);
        var mu = draw % 2 == 0 ? -ForecastSigma * ForecastSigma / 2 : 0;
        var demands = model.Routing.Demands.Select(
            demand => demand with { Traffic = demand.Traffic * Math.Exp(mu + (ForecastSigma * random.Normal())) });
        return model.WithRouting(model.Routing with { Demands = [.. demands] });
    }

    private static string NameOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static void PrintHeader(string[] headings)
    {
        PrintRow(headings);
        PrintRow([.. headings.Select(_ => "---")]);
    }

    private static void PrintRow(string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
