using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Plays one day of measured traffic through the server's own ledger and meters, under three policies: first-fit, a plan tuned for the
/// day's mean traffic, and that plan with the replanner. All get the same arrivals. The link that the tuned plan prices highest is down
/// for the middle third of the day.
/// </summary>
internal sealed class DayBenchmark
{
    private const double MeanLoad = 1.3;
    private const long ArrivalSeed = 99;
    private const long HourMs = 3_600_000;
    private const long ReplanIntervalMs = HourMs / 3;

    // Roughly how long the replanner takes. The old plan keeps serving during that time.
    private const long PlanningMs = 15_000;

    private readonly List<Model> _hourlyModels;

    // The pools of the failing link, one for each direction.
    private readonly string[] _failingPools;

    private DayBenchmark(List<Model> hourlyModels, string[] failingPools)
    {
        _hourlyModels = hourlyModels;
        _failingPools = failingPools;
    }

    private long DayMs => _hourlyModels.Count * HourMs;

    private long FailureMs => DayMs / 3;

    private long RepairMs => 2 * DayMs / 3;

    /// <param name="network">The path of the network file.</param>
    /// <param name="matrices">The path of each hour's demand matrix, in order.</param>
    public static void Run(string network, string[] matrices)
    {
        var imported = matrices.Select(matrix => Import(network, matrix)).ToList();
        var importedMean = AverageTraffic(imported);
        var loadFactor = MeanLoad / Throughput.LoadOf(importedMean);
        var hourlyModels = imported.Select(model => model.WithLoad(loadFactor)).ToList();

        var planner = new Planner(importedMean.WithLoad(loadFactor));
        var tuned = planner.Plan(Methods.Tuned, Job.Quiet).Plan;
        var failingPools = FindHighestPricedLink(tuned);

        var loads = hourlyModels.Select(Throughput.LoadOf).ToList();
        Console.WriteLine($"{failingPools[0]} and back are down in the middle third. Load: {loads.Min():0.00} to {loads.Max():0.00}.");
        Console.WriteLine(
            "\n| Policy | Revenue | While the link is up | While it is down | Plans applied |\n| --- | --- | --- | --- | --- |");

        var day = new DayBenchmark(hourlyModels, failingPools);
        day.Play("first-fit", planner.Plan(Methods.FirstFit, Job.Quiet).Plan, replans: false);
        day.Play("tuned once", tuned, replans: false);
        day.Play("replanned", tuned, replans: true);
    }

    private static Model Import(string network, string matrix)
    {
        var importer = new Importer(Open(network), new ImportOptions { Demands = Open(matrix) }, Throughput.LoadOf);
        return importer.Run().Value!.Model;
    }

    private static SourceFile Open(string path) => SourceFile.Open(path).Value ?? throw new FileNotFoundException(path);

    /// <summary>Returns a model in which each request type arrives at its mean rate over all hours.</summary>
    private static Model AverageTraffic(List<Model> hourlyModels)
    {
        List<RequestType> types = [];
        foreach (var hourlyTypes in hourlyModels.SelectMany(model => model.RequestTypes).GroupBy(type => type.Name))
        {
            var meanRate = hourlyTypes.Sum(type => type.ArrivalRate) / hourlyModels.Count;
            types.Add(hourlyTypes.First() with { ArrivalRate = meanRate });
        }

        return new Model(hourlyModels[0].Pools, types);
    }

    /// <summary>Returns the names of the highest-priced pool and of the pool for the opposite direction.</summary>
    private static string[] FindHighestPricedLink(Plan plan)
    {
        var pool = plan.Model.Pools[plan.Gamma.IndexOf(plan.Gamma.Max())];
        var nodes = pool.Name.Split('>');
        return [pool.Name, string.Join('>', nodes.Reverse())];
    }

    /// <summary>Plays the day under one policy, and prints its row of the table.</summary>
    private void Play(string name, Plan plan, bool replans)
    {
        var ledger = new Ledger(new LedgerLimits(), plan, 1, new LeaseTable());
        var meter = new TrafficMeter(ledger);
        var revenueWhileDown = 0.0;
        var nextRoundMs = ReplanIntervalMs;
        PendingPlan? pending = null;

        foreach (var (nowMs, type, durationMs) in GenerateRequests())
        {
            if (nowMs >= nextRoundMs)
            {
                if (nextRoundMs == FailureMs || nextRoundMs == RepairMs)
                {
                    SetLinkState(ledger, isDown: nextRoundMs == FailureMs);

                    // At the failure this stores the revenue so far. At the repair it subtracts that from the new total.
                    revenueWhileDown = ledger.Earnings(nowMs).Rewards - revenueWhileDown;
                }

                var recentTraffic = meter.ReadSinceLastTime(nowMs);
                if (replans)
                {
                    pending = Replan(plan, recentTraffic, ledger, seed: nextRoundMs, nowMs);
                }

                nextRoundMs += ReplanIntervalMs;
            }

            if (pending is not null && pending.ReadyMs <= nowMs)
            {
                plan = pending.Plan;
                pending = null;
                ledger.Swap(ledger.Prepare(plan), nowMs);
            }

            ledger.Decide(new DecideCommand(type, default, durationMs, default), nowMs);
            ledger.ClearRecords();
        }

        var revenue = ledger.Earnings(DayMs).Rewards;
        var plansApplied = ledger.PlanVersion - 1;
        Console.WriteLine($"| {name} | {revenue:N0} | {revenue - revenueWhileDown:N0} | {revenueWhileDown:N0} | {plansApplied} |");
    }

    private void SetLinkState(Ledger ledger, bool isDown)
    {
        // A null capacity clears the override.
        foreach (var pool in _failingPools)
        {
            ledger.SetCapacity(pool, isDown ? 0 : null);
        }
    }

    /// <returns>Null if a new plan would gain too little.</returns>
    private static PendingPlan? Replan(Plan serving, Dictionary<string, Observed> traffic, Ledger ledger, long seed, long nowMs)
    {
        var (proposed, contest) = Replanner.Propose(serving, traffic, ledger.Capacities, seed, Job.Quiet);
        if (!contest.GainsMoreThan(Replanner.DefaultLeastGain))
        {
            return null;
        }

        return new PendingPlan(proposed, ReadyMs: nowMs + PlanningMs);
    }

    private IEnumerable<TimedRequest> GenerateRequests()
    {
        foreach (var (hour, model) in _hourlyModels.Index())
        {
            var traffic = new Traffic(model, new SeededRandom(ArrivalSeed, stream: hour));
            for (var arrival = traffic.Next(); arrival.Seconds * 1000 < HourMs; arrival = traffic.Next())
            {
                var type = model.RequestTypes[arrival.RequestType];
                var timeMs = (hour * HourMs) + (long)(arrival.Seconds * 1000);
                var durationMs = (uint)Math.Ceiling(1000 * arrival.Length * type.HoldingSeconds);
                yield return new TimedRequest(timeMs, type.Name, durationMs);
            }
        }
    }

    private readonly record struct TimedRequest(long TimeMs, string RequestType, uint DurationMs);

    /// <summary>A plan that the replanner is computing, and the time at which it can be applied.</summary>
    private sealed record PendingPlan(Plan Plan, long ReadyMs);

    /// <summary>Turns a ledger's running totals of traffic into the traffic between one reading and the next.</summary>
    private sealed class TrafficMeter(Ledger ledger)
    {
        private Dictionary<string, Observed> _lastTotals = [];

        public Dictionary<string, Observed> ReadSinceLastTime(long nowMs)
        {
            var totals = ledger.Traffic(nowMs).ToDictionary(
                type => type.Name,
                type => new Observed(type.Seconds, type.Arrivals, type.Ended, type.LeaseSeconds));
            var recent = totals.ToDictionary(total => total.Key, total => total.Value.Since(_lastTotals.GetValueOrDefault(total.Key)));
            _lastTotals = totals;
            return recent;
        }
    }
}
