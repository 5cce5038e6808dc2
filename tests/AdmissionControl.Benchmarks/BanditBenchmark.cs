using System.Diagnostics;
using AdmissionControl.Bandits;
using AdmissionControl.Tests;
using MathNet.Numerics.LinearAlgebra;

namespace AdmissionControl.Benchmarks;

/// <summary>Prints Markdown tables of how much the bandit rules earn and how quickly indices are computed.</summary>
internal static class BanditBenchmark
{
    private const int TimedRuns = 5;

    // The sizes and discounts of the seven problems in Niño-Mora's thesis, section 5.4 and table 5.2.
    private static readonly Problem[] Problems =
    [
        new(Competitors: 10, States: 7, Capacity: 1, Discounts: [0.2, 0.5, 0.9]),
        new(Competitors: 10, States: 7, Capacity: 1, Discounts: [0.2, 0.5, 0.9]),
        new(Competitors: 5, States: 3, Capacity: 1, Discounts: [0.5, 0.9, 0.95]),
        new(Competitors: 5, States: 3, Capacity: 1, Discounts: [0.5, 0.9, 0.95]),
        new(Competitors: 5, States: 3, Capacity: 2, Discounts: [0.5, 0.9, 0.95]),
        new(Competitors: 5, States: 3, Capacity: 3, Discounts: [0.5, 0.9, 0.95]),
        new(Competitors: 5, States: 3, Capacity: 4, Discounts: [0.5, 0.9, 0.95]),
    ];

    /// <summary>
    /// Prints what each rule earns beside the bounds, like table 5.2 of the thesis. The thesis does not list its rewards and
    /// transitions, so these are drawn at random from fixed seeds.
    /// </summary>
    public static void Table()
    {
        Console.WriteLine("| Problem | β | Greedy | Index | Primal-dual | Optimum | Second order | First order |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");

        foreach (var (seed, problem) in Problems.Index())
        {
            foreach (var discount in problem.Discounts)
            {
                PrintValueRow(problem, seed, discount);
            }
        }
    }

    /// <summary>
    /// Times the indices of a dense competitor against Math.NET. That peer does only the first step of the work, which is to
    /// solve the linear system of one policy.
    /// </summary>
    public static void Speed()
    {
        const int States = 1000;
        const double Discount = 0.9;
        var restless = Contests.Restless(new Random(1), States);
        var frozen = Contests.Frozen(new Random(1), States);

        var transitions = Matrix<double>.Build.DenseOfRowArrays(restless.Active.Transitions);
        var peer = Measure(() =>
        {
            var system = Matrix<double>.Build.DenseIdentity(States) - (Discount * transitions);
            return system.Solve(transitions);
        });

        Console.WriteLine("| Dense, 1,000 states | Seconds, first run | Median of 5 | × Math.NET's solve |\n| --- | --- | --- | --- |");
        PrintSpeedRow("Whittle, average", restless, discount: 1, peer.Median);
        PrintSpeedRow("Whittle, discounted", restless, Discount, peer.Median);
        PrintSpeedRow("Gittins", frozen, Discount, peer.Median);
    }

    private static void PrintValueRow(Problem problem, int seed, double discount)
    {
        var contest = Contests.Random(new Random(seed), problem.Competitors, problem.States, problem.Capacity, discount);
        var evaluation = new Evaluation(contest);
        var bounds = evaluation.Bounds;

        string[] cells =
        [
            $"{seed + 1}: {problem.Capacity} of {problem.Competitors}, {problem.States} states",
            $"{discount}",
            FormatRuleValue(evaluation, "greedy"),
            FormatRuleValue(evaluation, "index"),
            FormatRuleValue(evaluation, "primal-dual"),
            $"{bounds.Optimum:0.000}",
            $"{bounds.SecondOrder:0.000}",
            $"{bounds.FirstOrder:0.000}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    private static string FormatRuleValue(Evaluation evaluation, string name)
    {
        var rule = evaluation.Rules.FirstOrDefault(candidate => candidate.Rule == name);
        if (rule is null)
        {
            return "";
        }

        if (rule.HalfWidth > 0)
        {
            return $"{rule.Value:0.000} ± {rule.HalfWidth:0.000}";
        }

        return $"{rule.Value:0.000}";
    }

    private static void PrintSpeedRow(string name, Competitor competitor, double discount, double peerSeconds)
    {
        var seconds = Measure(() => ComputeAllIndices(competitor, discount));
        Console.WriteLine($"| {name} | {seconds.First:0.00} | {seconds.Median:0.00} | {seconds.Median / peerSeconds:0.00} |");
    }

    // The computation stops early for a competitor that is not indexable, which would make its time look too good.
    private static Indexing ComputeAllIndices(Competitor competitor, double discount)
    {
        var indexing = Indexing.Of(competitor, discount);
        if (!indexing.IsIndexable)
        {
            throw new InvalidOperationException("the sweep ended early");
        }

        return indexing;
    }

    // Returns the seconds that the first run took, and the median of all the runs.
    private static (double First, double Median) Measure(Func<object> work)
    {
        var seconds = new double[TimedRuns];
        for (var run = 0; run < TimedRuns; run++)
        {
            var started = Stopwatch.GetTimestamp();
            GC.KeepAlive(work());
            seconds[run] = Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        var median = seconds.Order().ElementAt(TimedRuns / 2);
        return (seconds[0], median);
    }

    /// <summary>The size of one test problem, and the discounts at which it is evaluated.</summary>
    private sealed record Problem(int Competitors, int States, int Capacity, double[] Discounts);
}
