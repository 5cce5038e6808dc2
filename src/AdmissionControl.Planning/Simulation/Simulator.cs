using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Simulates policies on one model. Every policy gets the same arrivals, and no result depends on the number of cores.
/// </summary>
public sealed class Simulator
{
    private const double MaxWarmUpArrivals = 200_000_000;
    private const double MaxOfferedLeases = 20_000_000;

    private const double MinWarmUpArrivals = 2000;
    private const double ExponentialWarmUpHoldingTimes = 8;

    // The long tail of a lognormal, and the waves of departures that fixed holding times cause, take longer to die away.
    private const double OtherWarmUpHoldingTimes = 20;

    private const double DefaultArrivals = 100_000;
    private const double DefaultHoldingTimes = 3;

    private readonly Model _model;
    private readonly SimulationOptions _options;
    private readonly double _warmUpSeconds;
    private readonly double _measuredSeconds;

    /// <exception cref="PlanningException">The model is too large to simulate.</exception>
    public Simulator(Model model, SimulationOptions options)
    {
        _model = model;
        _options = options;

        var timeScales = TimeScales.From(model);
        _warmUpSeconds = ChooseWarmUpSeconds(timeScales, options.Holding);
        _measuredSeconds = ChooseMeasuredSeconds(timeScales, options.Arrivals);

        var warmUpArrivals = _warmUpSeconds * timeScales.ArrivalRate;
        if (warmUpArrivals > MaxWarmUpArrivals || timeScales.OfferedLeases > MaxOfferedLeases)
        {
            throw new PlanningException(
                $"this model is too large to simulate: it offers {ReadableNumber.Format(timeScales.OfferedLeases)} leases "
                + $"(the limit is {MaxOfferedLeases:N0}) "
                + $"and needs {ReadableNumber.Format(warmUpArrivals)} arrivals to warm up (the limit is {MaxWarmUpArrivals:N0}); "
                + "try a --scale below 1");
        }

        Bound = LinearBound.Fluid(model);
    }

    /// <summary>The model's fluid bound.</summary>
    public LinearBound Bound { get; }

    /// <summary>Runs all replications of a policy, in parallel. Requests by their ends take the fewest hops that have room.</summary>
    public SimulationResult Run(Policy policy, Job job) => Run(Strategy.Of(_model, policy), job);

    /// <summary>Runs all replications of a plan for this model, with its ranking and its prices.</summary>
    internal SimulationResult Run(Plan plan, Job job) => Run(Strategy.Of(plan), job);

    internal SimulationResult Run(Strategy strategy, Job job) => Run(strategy, _options.Replications, job);

    /// <summary>Runs only the first few replications.</summary>
    internal SimulationResult Run(Strategy strategy, int replications, Job job)
    {
        var finished = 0;
        var runs = job.ParallelMap(replications, stream =>
        {
            var replication = SimulatedNetwork.Create(_model, _options.Seed, stream, _options.Holding, strategy.CreateRouted());
            replication.Run(strategy.Typed, _warmUpSeconds, job.Stop);
            var statistics = replication.Run(strategy.Typed, _measuredSeconds, job.Stop);

            var finishedSoFar = Interlocked.Increment(ref finished);
            job.Report($"replication {finishedSoFar} of {replications}");
            return statistics;
        });

        return new SimulationResult(_model, Bound, runs, run => run.AdjustedRevenue(Bound));
    }

    private static double ChooseWarmUpSeconds(TimeScales timeScales, Holding holding)
    {
        if (holding == Holding.Exponential)
        {
            return timeScales.SecondsFor(MinWarmUpArrivals, ExponentialWarmUpHoldingTimes);
        }

        return timeScales.SecondsFor(MinWarmUpArrivals, OtherWarmUpHoldingTimes);
    }

    private static double ChooseMeasuredSeconds(TimeScales timeScales, long? requestedArrivals)
    {
        if (requestedArrivals is { } arrivals)
        {
            return timeScales.SecondsFor(arrivals, holdingTimes: 0);
        }

        return timeScales.SecondsFor(DefaultArrivals, DefaultHoldingTimes);
    }
}
