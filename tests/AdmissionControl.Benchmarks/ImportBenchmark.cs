using System.Diagnostics;
using System.Text.RegularExpressions;

namespace AdmissionControl.Benchmarks;

/// <summary>Imports, plans and serves an eighth, a quarter, half and all of a network's demands, to show how the cost grows.</summary>
internal static partial class ImportBenchmark
{
    public static async Task RunAsync(string network, string[] options)
    {
        using var scratch = new Scratch();
        var model = scratch["model.yaml"];
        var plan = scratch["plan.json"];

        // The comment at the top of an imported model says how many demands the network has.
        await ChildProcess.Admission(["import", network, "-o", model, .. options]).MeasureAsync();
        var heading = string.Concat(File.ReadLines(model).Take(10));
        var demands = ParseNumberAfter("Demands: ", heading);

        Console.WriteLine("| Demands | Patterns | Import | Plan | Serve, until ready |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        foreach (var pairs in new[] { demands / 8, demands / 4, demands / 2, demands })
        {
            var import = await ChildProcess.Admission(["import", network, "--pairs", $"{pairs}", "-o", model, .. options]).MeasureAsync();
            var patterns = options.Contains("--graph") ? 0 : await CountPatternsAsync(model);
            var planning = await ChildProcess.Admission("plan", model, "-o", plan).MeasureAsync();

            var clock = Stopwatch.StartNew();
            using var server = ServerProcess.StartAdmission(["--plan", plan, "--data", scratch.NewDirectory()]);
            var serving = FormatCost(clock.Elapsed.TotalSeconds, server.Process.PeakBytes() / 1e6);

            Console.WriteLine($"| {pairs:N0} | {patterns:N0} | {FormatCost(import)} | {FormatCost(planning)} | {serving} |");
        }
    }

    private static async Task<int> CountPatternsAsync(string model)
    {
        var check = await ChildProcess.Admission("check", model).MeasureAsync();
        return ParseNumberAfter("request types, ", check.Output);
    }

    private static string FormatCost(ProcessMeasurement run) => FormatCost(run.Seconds, run.PeakMegabytes);

    private static string FormatCost(double seconds, double megabytes) => $"{seconds:0.0} s, {megabytes:N0} MB";

    /// <summary>Parses the first whole number that follows a label. It may have commas between its thousands.</summary>
    private static int ParseNumberAfter(string label, string text)
    {
        var start = text.IndexOf(label, StringComparison.Ordinal);
        var number = WholeNumber().Match(text, start).Value;
        return int.Parse(number.Replace(",", ""), provider: null);
    }

    [GeneratedRegex(@"\d[\d,]*")]
    private static partial Regex WholeNumber();
}
