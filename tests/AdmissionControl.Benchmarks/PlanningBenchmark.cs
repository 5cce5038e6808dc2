using System.Text.Json.Nodes;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Runs <c>admission plan</c> as a user would, with the tuned method, the paper's method and first-fit. It prints how long tuning takes
/// and what each plan earns on a seed that it was not tuned on.
/// </summary>
internal sealed class PlanningBenchmark(string modelPath, Scratch scratch)
{
    private const string Tuned = "tuned";
    private const string FixedPoint = "fixed-point";
    private const string FirstFit = "first-fit";

    public static async Task RunAsync(string[] models)
    {
        using var scratch = new Scratch();
        Console.WriteLine("| Model | tuned | fixed-point | first-fit | Load −25% | Load +25% | Seconds | × fixed-point | Peak MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var model in models)
        {
            await new PlanningBenchmark(model, scratch).PrintRowAsync();
        }
    }

    private async Task PrintRowAsync()
    {
        var tuned = await PlanAsync(Tuned);
        var fixedPoint = await PlanAsync(FixedPoint);
        await PlanAsync(FirstFit);

        string[] cells =
        [
            Path.GetFileNameWithoutExtension(modelPath),
            await MeasureShareAsync(Tuned, arrivals: 1_000_000),
            await MeasureShareAsync(FixedPoint, arrivals: 100_000),
            await MeasureShareAsync(FirstFit, arrivals: 1_000_000),
            await MeasureGainOverFirstFitAsync(load: 0.75),
            await MeasureGainOverFirstFitAsync(load: 1.25),
            $"{tuned.Seconds:0.0}",
            $"{tuned.Seconds / fixedPoint.Seconds:0.00}",
            $"{tuned.PeakMegabytes:0}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    private string PlanPath(string method) => scratch[$"{method}.json"];

    private async Task<(double Seconds, double PeakMegabytes)> PlanAsync(string method)
    {
        var run = await ChildProcess.Admission("plan", modelPath, "--method", method, "-o", PlanPath(method)).MeasureAsync();
        return (run.Seconds, run.PeakMegabytes);
    }

    private async Task<JsonNode> SimulateAsync(string method, double load, int arrivals)
    {
        var process = ChildProcess.Admission(
            "simulate", PlanPath(method), "--json", "--seed", "2", "--load", $"{load}", "--arrivals", $"{arrivals}");
        var run = await process.MeasureAsync();
        return JsonNode.Parse(run.Output)!;
    }

    /// <summary>A plan's share of the bound at the planned load, with its confidence interval.</summary>
    private async Task<string> MeasureShareAsync(string method, int arrivals)
    {
        var result = await SimulateAsync(method, load: 1, arrivals);
        var share = (double)result["share"]!;
        var halfWidth = (double)result["halfWidth"]! / (double)result["bound"]!;
        return $"{share:0.000} ± {halfWidth:0.000}";
    }

    /// <summary>The tuned plan's share of the bound less that of first-fit, when the real load differs from the planned one.</summary>
    private async Task<string> MeasureGainOverFirstFitAsync(double load)
    {
        const int Arrivals = 300_000;
        var tuned = await SimulateAsync(Tuned, load, Arrivals);
        var firstFit = await SimulateAsync(FirstFit, load, Arrivals);
        var gain = (double)tuned["share"]! - (double)firstFit["share"]!;
        return $"{gain:+0.000;−0.000;0.000}";
    }
}
