using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Finds prices that depend on how full each pool is, by fixed-point iteration. Each round simulates the network under the current
/// prices, and then updates each pool's prices for the bids that it received. This is not the paper's iteration, which has one price
/// for each pool and does not simulate.
/// </summary>
internal sealed class PriceLearner
{
    public const int TotalRounds = 30;

    // This is fixed, and not the number of cores, so that every machine computes the same plan.
    private const int NetworkCount = 2;

    // The first half of the rounds take long steps, to get near the fixed point. The rest take short ones, to average out noise.
    private const double EarlyStep = 0.4;
    private const double LateStep = 0.15;

    // The length of each network's simulation in one round.
    private const double ArrivalsPerOfferedLease = 4;
    private const double MinArrivalsPerRound = 10_000;
    private const double MaxArrivalsPerRound = 40_000;
    private const double HoldingTimesPerRound = 0.5;

    private readonly Model _model;
    private readonly TimeScales _timeScales;
    private readonly long _seed;
    private readonly Job _job;
    private readonly PriceTable _table;
    private readonly OccupancyZones[] _zonesByPool;

    // The classes, grouped by pool. A pool that no usable pattern needs has no group.
    private readonly TrafficClass[][] _classGroups;

    // One for each network.
    private readonly BidRecorder[] _recorders;

    private int _roundsDone;

    /// <summary>Sets the first prices from the fluid bound's duals, and warms up the simulated networks under them.</summary>
    public PriceLearner(Model model, LinearBound bound, long seed, Job job)
    {
        _model = model;
        _timeScales = TimeScales.From(model);
        _seed = seed;
        _job = job;
        _table = new PriceTable(model, bound);
        _zonesByPool = [.. model.Pools.Select((_, pool) => new OccupancyZones(_table.CellCount(pool)))];
        _classGroups = [.. _table.Classes.GroupBy(trafficClass => trafficClass.Pool).Select(group => group.ToArray())];
        _recorders = job.ParallelMap(NetworkCount, _ => new BidRecorder(model, _table, _zonesByPool));

        Networks = new SimulatedNetwork[NetworkCount];
        for (var network = 0; network < NetworkCount; network++)
        {
            Networks[network] = SimulatedNetwork.Create(model, seed, SeedOffsets.PriceLearning + network);
        }

        var warmUpSeconds = _timeScales.SecondsFor(arrivals: 2000, holdingTimes: 2);
        Simulate(warmUpSeconds);
    }

    /// <summary>The simulated networks. After learning, they are in the steady state of a good policy.</summary>
    public SimulatedNetwork[] Networks { get; }

    /// <summary>Runs further rounds, until <paramref name="round"/> of them are done in all.</summary>
    public void RunUntilRound(int round)
    {
        while (_roundsDone < round)
        {
            _job.Report($"pricing round {_roundsDone + 1} of {TotalRounds}");
            RunRound(_roundsDone < TotalRounds / 2 ? EarlyStep : LateStep);
            _roundsDone++;
        }
    }

    /// <summary>Builds the plan whose ranking comes closest to choosing as the current prices do.</summary>
    public Plan FitPlan()
    {
        _job.Report("fitting the ranking to the prices");

        var sample = new StateSampler(_model, _table, curves: [], _seed, _job).Collect(Networks);
        var entriesByType = _job.ParallelMap(_model.RequestTypes.Length, type => RankingFitter.Fit(_model, type, _table, sample));
        var ranking = entriesByType.SelectMany(entries => entries);
        return new Plan(_model, [.. ranking]) { Gamma = [.. ComputeMeanPoolPrices(sample)] };
    }

    private void RunRound(double step)
    {
        var arrivals = Math.Clamp(ArrivalsPerOfferedLease * _timeScales.OfferedLeases, MinArrivalsPerRound, MaxArrivalsPerRound);
        var seconds = _timeScales.SecondsFor(arrivals, HoldingTimesPerRound);
        var carriedLoad = SumCarriedLoad(Simulate(seconds));

        var totalSeconds = NetworkCount * seconds;
        _job.ParallelFor(_classGroups.Length, group => UpdatePool(_classGroups[group], carriedLoad, totalSeconds, step));
    }

    /// <summary>Runs every network under the current prices. The recorders are left with the bids of this run only.</summary>
    private RunStatistics[] Simulate(double seconds) => _job.ParallelMap(NetworkCount, network =>
    {
        var recorder = _recorders[network];
        recorder.Clear();
        return Networks[network].Run(recorder.ChooseAndRecord, seconds, _job.Stop);
    });

    /// <returns>For each class, the unit-seconds that its leases held.</returns>
    private double[] SumCarriedLoad(RunStatistics[] runs)
    {
        var carriedLoad = new double[_table.Classes.Length];
        for (var pattern = 0; pattern < _model.Patterns.Length; pattern++)
        {
            var leaseSeconds = runs.Sum(run => run.LeaseSeconds[pattern]);
            foreach (var use in _table.PoolUses[pattern])
            {
                carriedLoad[use.Class.Id] += leaseSeconds * use.Units;
            }
        }

        return carriedLoad;
    }

    /// <summary>Updates the prices and the zones of one pool from what the last round recorded.</summary>
    /// <param name="classes">All classes of the pool.</param>
    /// <param name="totalSeconds">The simulated time of the round, summed over the networks.</param>
    private void UpdatePool(TrafficClass[] classes, double[] carriedLoad, double totalSeconds, double step)
    {
        var pool = classes[0].Pool;
        var zones = _zonesByPool[pool];
        var poolLoad = classes.Sum(trafficClass => carriedLoad[trafficClass.Id]);
        var occupancyCounts = SumOccupancyCounts(pool);
        var bidRatesByZone = Enumerable.Range(0, OccupancyZones.Count)
            .Select(zone => zones.ComputeRatePerBid(zone, occupancyCounts, totalSeconds))
            .ToList();

        var demands = Array.ConvertAll(classes, MeasureDemand);
        new PoolPricer(zones, demands).UpdatePrices(step);
        zones.UpdateBoundaries(occupancyCounts);

        ClassDemand MeasureDemand(TrafficClass trafficClass)
        {
            var histograms = Array.ConvertAll(_recorders, recorder => recorder.Bids[trafficClass.Id]);
            var curves = bidRatesByZone.Select(ratePerBid => BidHistogram.ToDemandCurve(histograms, ratePerBid));

            var loadShare = 1.0 / classes.Length;
            if (poolLoad > 0)
            {
                loadShare = carriedLoad[trafficClass.Id] / poolLoad;
            }

            return new ClassDemand(trafficClass, loadShare, [.. curves]);
        }
    }

    private long[] SumOccupancyCounts(int pool)
    {
        var counts = new long[_table.CellCount(pool) + 1];
        foreach (var recorder in _recorders)
        {
            for (var free = 0; free < counts.Length; free++)
            {
                counts[free] += recorder.OccupancyCounts[pool][free];
            }
        }

        return counts;
    }

    /// <summary>Computes each pool's price per unit-second, averaged over the sampled states and the pool's classes.</summary>
    private double[] ComputeMeanPoolPrices(StateSample sample)
    {
        var gamma = new double[_model.Pools.Length];
        foreach (var classes in _classGroups)
        {
            gamma[classes[0].Pool] = classes.Average(PricePerUnitSecond);
        }

        return gamma;

        double PricePerUnitSecond(TrafficClass trafficClass) => sample.MeanPrices[trafficClass.Id] / _table.UnitSecondsOf(trafficClass);
    }
}
