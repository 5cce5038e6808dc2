using System.Diagnostics;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>What the speed benchmarks share: a model with its tuned plan, servers that serve it, and the table of results.</summary>
internal sealed class Bench : IDisposable
{
    private const long UnlimitedCapacity = 1L << 50;

    public Bench(string modelPath)
    {
        var planner = new Planner(ReadModel(modelPath));
        Plan = planner.Plan(Methods.Tuned, Job.Quiet).Plan;
        File.WriteAllBytes(PlanPath, PlanFile.Write(Plan));

        var capacities = Plan.Model.Pools.ToDictionary(pool => pool.Name, _ => UnlimitedCapacity);
        var unlimitedPlan = Plan with { Model = Plan.Model.WithCapacities(capacities) };
        File.WriteAllBytes(UnlimitedPlanPath, PlanFile.Write(unlimitedPlan));
    }

    public Scratch Scratch { get; } = new();

    public Plan Plan { get; }

    public string PlanPath => Scratch["plan.json"];

    /// <summary>The same plan, with capacity for any number of leases.</summary>
    public string UnlimitedPlanPath => Scratch["roomy.json"];

    public static Model ReadModel(string path)
    {
        var file = SourceFile.Open(path).Value ?? throw new InvalidDataException(path);
        return ModelFile.Read(file).Value ?? throw new InvalidDataException(path);
    }

    /// <summary>Returns the middle value, or the higher of the two middle values.</summary>
    public static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }

    /// <summary>Returns a quantile of latencies in <see cref="Stopwatch"/> ticks, converted to microseconds.</summary>
    public static double QuantileMicroseconds(List<long> ticks, double quantile)
    {
        var rank = (int)(quantile * ticks.Count);
        return 1e6 * ticks.Order().ElementAt(rank) / Stopwatch.Frequency;
    }

    public static void ReportHeader() =>
        Console.WriteLine("| Measure | Ours | Peer | Ratio | Lowest and highest ratio of a round |\n| --- | --- | --- | --- | --- |");

    /// <summary>Prints the median of each side, and the median and range of the ratios within each round.</summary>
    public static void ReportRounds(string measure, IReadOnlyList<double> ours, IReadOnlyList<double> peer, string unit)
    {
        var ratios = ours.Zip(peer, (our, their) => our / their).ToList();
        Console.WriteLine(
            $"| {measure} | {Format(Median(ours))} {unit} | {Format(Median(peer))} {unit} "
            + $"| {Median(ratios):0.00} | {ratios.Min():0.00} to {ratios.Max():0.00} in {ratios.Count} rounds |");
    }

    /// <summary>Prints a measure that was taken once on each side.</summary>
    public static void Report(string measure, double ours, double peer, string unit) =>
        Console.WriteLine($"| {measure} | {Format(ours)} {unit} | {Format(peer)} {unit} | {ours / peer:0.00} | |");

    public Workload CreateWorkload(int? targetLeases = null) => new(Plan.Model, targetLeases ?? Workload.DefaultTargetLeases(Plan.Model));

    /// <summary>Starts our server on the plan.</summary>
    /// <param name="isDurable">Whether it stores its journal in SQLite, or keeps its leases only in memory.</param>
    /// <param name="isUnlimited">Whether it serves <see cref="UnlimitedPlanPath"/>.</param>
    /// <param name="data">The data directory of a durable server. By default it is a new one.</param>
    public ServerProcess Serve(bool isDurable, bool isUnlimited = false, string? data = null)
    {
        var planPath = isUnlimited ? UnlimitedPlanPath : PlanPath;
        if (!isDurable)
        {
            return ServerProcess.StartAdmission(["--plan", planPath, "--store", "memory"]);
        }

        return ServerProcess.StartAdmission(["--plan", planPath, "--data", data ?? Scratch.NewDirectory()]);
    }

    public void Dispose() => Scratch.Dispose();

    private static string Format(double value)
    {
        if (value >= 100)
        {
            return $"{value:N0}";
        }

        return $"{value:G3}";
    }
}
