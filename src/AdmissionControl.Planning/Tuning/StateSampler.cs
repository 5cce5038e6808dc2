using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Simulates a network under a table of prices, and collects a <see cref="StateSample"/> to fit a ranking on.</summary>
/// <param name="curves">The prices by which the model's demands are routed, if it has any.</param>
internal sealed class StateSampler(Model model, PriceTable table, ImmutableArray<PriceCurve> curves, long seed, Job job)
{
    // A run covers at least this many arrivals for each snapshot, and at most this many snapshots in the longest holding time.
    private const int MinArrivalsPerSnapshot = 100;
    private const double MaxSnapshotsPerHoldingTime = 100;

    // How long a network takes to adjust to another load than the planned one.
    private const double WarmUpHoldingTimes = 2;

    // Most states come from the planned load. A forecast is never exact, so the ranking must also do well on either side of it.
    private static readonly SamplingRun[] Runs =
    [
        new(Load: 1, Weight: 0.35, Snapshots: 640),
        new(Load: 1, Weight: 0.35, Snapshots: 640),
        new(Load: 0.75, Weight: 0.2, Snapshots: 512),
        new(Load: 1.25, Weight: 0.1, Snapshots: 256),
    ];

    private readonly TimeScales _timeScales = TimeScales.From(model);

    /// <param name="warmNetworks">Networks in a steady state, whose leases the runs start with. They are not changed.</param>
    public StateSample Collect(SimulatedNetwork[] warmNetworks)
    {
        var snapshotsByRun = job.ParallelMap(Runs.Length, index =>
        {
            var loaded = model.WithLoad(Runs[index].Load);
            var routePolicy = new PlanRoutePolicy(new Plan(loaded, Ranking: []) { Prices = curves });
            var network = SimulatedNetwork.Create(loaded, seed, SeedOffsets.StateSampling + index, routePolicy: routePolicy);
            network.CopyLeasesFrom(warmNetworks[index % warmNetworks.Length]);
            return TakeSnapshots(Runs[index], network);
        });

        List<(OccupancySnapshot Snapshot, double Weight)> states = [];
        foreach (var (run, snapshots) in Runs.Zip(snapshotsByRun))
        {
            var weight = run.Weight / snapshots.Count;
            states.AddRange(snapshots.Select(snapshot => (snapshot, weight)));
        }

        return new StateSample(table, states);
    }

    private List<OccupancySnapshot> TakeSnapshots(SamplingRun run, SimulatedNetwork network)
    {
        var policy = new PricePolicy(model, table);
        var warmUpHoldingTimes = run.Load == 1 ? 0 : WarmUpHoldingTimes;
        network.Run(policy.Choose, _timeScales.SecondsFor(arrivals: 0, warmUpHoldingTimes), job.Stop);

        var seconds = _timeScales.SecondsFor(MinArrivalsPerSnapshot * run.Snapshots, run.Snapshots / MaxSnapshotsPerHoldingTime);
        var expectedArrivals = run.Load * model.RequestTypes.Sum(type => type.ArrivalRate) * seconds;
        var arrivalsPerSnapshot = (long)Math.Max(1, expectedArrivals / run.Snapshots);

        var arrivals = 0L;
        List<OccupancySnapshot> snapshots = [table.TakeSnapshot(network.Occupancy)];
        network.Run(SampleAndChoose, seconds, job.Stop);
        return snapshots;

        int SampleAndChoose(int type, Occupancy occupancy, SeededRandom random)
        {
            arrivals++;
            if (arrivals % arrivalsPerSnapshot == 0)
            {
                snapshots.Add(table.TakeSnapshot(occupancy));
            }

            return policy.Choose(type, occupancy, random);
        }
    }

    /// <summary>One simulation that contributes to the sample.</summary>
    /// <param name="Load">Its arrival rates, as a multiple of the planned ones.</param>
    /// <param name="Weight">Its share of the sample's total weight.</param>
    /// <param name="Snapshots">Roughly how many states to take from it.</param>
    private sealed record SamplingRun(double Load, double Weight, int Snapshots);
}
