using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace AdmissionControl.Benchmarks;

/// <summary>Times the decision rule alone, on a model's own arrivals and on occupancies that its plan led to in simulation.</summary>
[SuppressMessage("Performance", "CA1822", Justification = "BenchmarkDotNet calls instance methods.")]
public class DecisionBenchmark
{
    private const int Arrivals = 1 << 15;

    // Decisions under the paper's plan are much slower, so they are timed on fewer arrivals.
    private const int FewArrivals = 1 << 9;

    // BenchmarkDotNet creates its own instances of this class, so Run passes the scenarios in static fields.
    private static Scenario _tuned = null!;
    private static Scenario _tunedExample = null!;
    private static Scenario _paper = null!;

    [Benchmark(OperationsPerInvoke = Arrivals)]
    public int Tuned() => _tuned.DecideAll(Arrivals);

    [Benchmark(OperationsPerInvoke = Arrivals)]
    public int TunedOnTheExample() => _tunedExample.DecideAll(Arrivals);

    [Benchmark(OperationsPerInvoke = FewArrivals)]
    public int Paper() => _paper.DecideAll(FewArrivals);

    [Benchmark(OperationsPerInvoke = FewArrivals)]
    public int PaperLiterally() => _paper.DecideAllLiterally(FewArrivals);

    internal static void Run(Bench bench)
    {
        var example = ReadExampleModel();
        _tuned = new Scenario(bench.Plan);
        _tunedExample = new Scenario(new Planner(example).Plan(Methods.Tuned, Job.Quiet).Plan);
        _paper = new Scenario(new Planner(bench.Plan.Model).Plan(Methods.FixedPoint, Job.Quiet).Plan);
        if (_paper.DecideAll(Arrivals) != _paper.DecideAllLiterally(Arrivals))
        {
            throw new InvalidOperationException("The answers differ.");
        }

        var reports = BenchmarkRunner.Run<DecisionBenchmark>(CreateConfig(bench)).Reports;
        var nanoseconds = reports.ToDictionary(
            report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name,
            report => report.ResultStatistics!.Mean);

        // The first three benchmarks run the product's code. The fourth is the literal rule that it is compared with.
        var bytes = reports.Take(3).Max(report => report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase));

        Bench.Report(
            $"The decision alone ({bytes} bytes allocated); against abilene-10g",
            nanoseconds[nameof(Tuned)],
            nanoseconds[nameof(TunedOnTheExample)],
            "ns");
        Bench.Report(
            "The decision under the paper's plan; against the literal walk",
            nanoseconds[nameof(Paper)],
            nanoseconds[nameof(PaperLiterally)],
            "ns");
    }

    private static Model ReadExampleModel()
    {
        using var content = new MemoryStream();
        Assembly.Load("admission").GetManifestResourceStream("abilene-10g.yaml")!.CopyTo(content);
        return ModelFile.Read(new SourceFile("example", content.ToArray())).Value!;
    }

    private static ManualConfig CreateConfig(Bench bench)
    {
        var inProcess = BenchmarkDotNet.Jobs.JobExtensions.WithToolchain(BenchmarkDotNet.Jobs.Job.Default, InProcessEmitToolchain.Instance);
        return ManualConfig.CreateEmpty()
            .AddJob(inProcess)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(bench.Scratch.NewDirectory());
    }

    /// <summary>A plan, with a fixed sequence of arrivals and a few occupancies to decide them in.</summary>
    private sealed class Scenario
    {
        private const int OccupancyCount = 8;
        private const int WarmUpHoldingTimes = 5;

        private readonly Plan _plan;
        private readonly DecisionRule _rule;
        private readonly int[] _arrivalTypes;
        private readonly Occupancy[] _occupancies;

        // Working space for the literal rule, by pool and by request type.
        private readonly long[] _reservedUnits;
        private readonly bool[] _hasChosen;

        public Scenario(Plan plan)
        {
            _plan = plan;
            _rule = new DecisionRule(plan);
            _reservedUnits = new long[plan.Model.Pools.Length];
            _hasChosen = new bool[plan.Model.RequestTypes.Length];

            var traffic = new Traffic(plan.Model, new SeededRandom(1));
            _arrivalTypes = [.. Enumerable.Range(0, Arrivals).Select(_ => traffic.Next().RequestType)];
            _occupancies = [.. Enumerable.Range(0, OccupancyCount).Select(stream => SimulateOccupancy(plan, stream))];
        }

        /// <summary>Decides the first arrivals with the product's decision rule, and returns a hash of the answers.</summary>
        public int DecideAll(int arrivals)
        {
            var hash = 0;
            for (var arrival = 0; arrival < arrivals; arrival++)
            {
                var occupancy = _occupancies[arrival * _occupancies.Length / arrivals];
                hash = (31 * hash) + _rule.Decide(_arrivalTypes[arrival], occupancy).Pattern;
            }

            return hash;
        }

        /// <summary>Decides the first arrivals with the literal rule, and returns the same hash of the answers.</summary>
        public int DecideAllLiterally(int arrivals)
        {
            var hash = 0;
            for (var arrival = 0; arrival < arrivals; arrival++)
            {
                var occupancy = _occupancies[arrival * _occupancies.Length / arrivals];
                hash = (31 * hash) + DecideLiterally(_arrivalTypes[arrival], occupancy);
            }

            return hash;
        }

        private static Occupancy SimulateOccupancy(Plan plan, int stream)
        {
            var network = SimulatedNetwork.Create(plan.Model, seed: 1, stream);
            var seconds = WarmUpHoldingTimes * TimeScales.From(plan.Model).MaxHoldingSeconds;
            network.Run(Policies.Of(plan), seconds, CancellationToken.None);
            return network.Occupancy;
        }

        /// <summary>The decision rule exactly as it is specified, with no shortcuts and no allocation.</summary>
        /// <returns>The chosen pattern, or -1 to block.</returns>
        private int DecideLiterally(int type, Occupancy occupancy)
        {
            Array.Clear(_reservedUnits);
            Array.Clear(_hasChosen);
            foreach (var entry in _plan.Ranking)
            {
                if (_hasChosen[entry.RequestType] || !Applies(entry, occupancy))
                {
                    continue;
                }

                if (entry.RequestType == type)
                {
                    return entry.Pattern ?? -1;
                }

                _hasChosen[entry.RequestType] = true;
                if (entry is { Reserves: true, Pattern: { } pattern })
                {
                    foreach (var use in _plan.Model.Patterns[pattern].Uses)
                    {
                        _reservedUnits[use.Pool] += use.Units;
                    }
                }
            }

            return -1;
        }

        private bool Applies(RankingEntry entry, Occupancy occupancy)
        {
            // An entry with no pattern blocks its request type, and always applies.
            if (entry.Pattern is not { } pattern)
            {
                return true;
            }

            foreach (var use in _plan.Model.Patterns[pattern].Uses)
            {
                if (_reservedUnits[use.Pool] + use.Units > occupancy.Room(use.Pool) - entry.HeadroomIn(use.Pool))
                {
                    return false;
                }
            }

            var leases = occupancy.LiveLeases(pattern);
            return leases >= entry.MinState && leases <= entry.MaxState;
        }
    }
}
