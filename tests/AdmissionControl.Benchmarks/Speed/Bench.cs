using System.Diagnostics;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>A model with its tuned plan, as the speed benchmarks share it.</summary>
internal sealed class Bench : IDisposable
{
    public Bench(string modelPath)
    {
        Plan = new Planner(ReadModel(modelPath)).Plan(Methods.Tuned, Job.Quiet).Plan;
        File.WriteAllBytes(PlanPath, PlanFile.Write(Plan));
        var roomy = Plan.Model.WithCapacities(Plan.Model.Pools.ToDictionary(pool => pool.Name, _ => 1L << 50));
        File.WriteAllBytes(RoomyPlanPath, PlanFile.Write(Plan with { Model = roomy }));
    }

    public Scratch Scratch { get; } = new();

    public Plan Plan { get; }

    public string PlanPath => Scratch["plan.json"];

    /// <summary>The same, with room for any number of leases.</summary>
    public string RoomyPlanPath => Scratch["roomy.json"];

    public static Model ReadModel(string path) =>
        SourceFile.Open(path).Value is { } file && ModelFile.Read(file).Value is { } model ? model : throw new InvalidDataException(path);

    public static double Median(IEnumerable<double> values) => values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;

    public static double Microseconds(List<long> ticks, double quantile) =>
        1e6 * ticks.Order().ElementAt((int)(quantile * ticks.Count)) / Stopwatch.Frequency;

    public static void ReportHeader() =>
        Console.WriteLine("| Measure | Ours | Peer | Ratio | Lowest and highest ratio of a round |\n| --- | --- | --- | --- | --- |");

    /// <summary>Prints the median of each side, and the median and range of the ratios within each round.</summary>
    public static void ReportRounds(string measure, IReadOnlyList<double> ours, IReadOnlyList<double> peer, string unit)
    {
        var ratios = ours.Zip(peer, (our, their) => our / their).ToList();
        Console.WriteLine(
            $"| {measure} | {Show(Median(ours))} {unit} | {Show(Median(peer))} {unit} "
            + $"| {Median(ratios):0.00} | {ratios.Min():0.00} to {ratios.Max():0.00} in {ratios.Count} rounds |");
    }

    public static void Report(string measure, double ours, double peer, string unit) =>
        Console.WriteLine($"| {measure} | {Show(ours)} {unit} | {Show(peer)} {unit} | {ours / peer:0.00} | |");

    public Workload Workload(int? held = null) => new(Plan.Model, held ?? Benchmarks.Workload.UsualHeld(Plan.Model));

    public Served Serve(bool isDurable, bool isRoomy = false, string? data = null) => Served.Admission(
        ["--plan", isRoomy ? RoomyPlanPath : PlanPath, .. isDurable ? new[] { "--data", data ?? Scratch.NewDirectory() }
            : ["--store", "memory"]]);

    public void Dispose() => Scratch.Dispose();

    private static string Show(double value) => value >= 100 ? $"{value:N0}" : $"{value:G3}";
}
