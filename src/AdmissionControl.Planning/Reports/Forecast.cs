using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>What a plan is expected to earn and block. It is simulated on random numbers that the plan was not tuned on.</summary>
/// <param name="Bound">The fluid bound, in revenue per second.</param>
/// <param name="Revenue">The plan's revenue per second.</param>
/// <param name="FirstFit">The revenue per second of first-fit on the same arrivals.</param>
/// <param name="Gain">The plan's revenue per second, less that of first-fit.</param>
/// <param name="StandInScale">
/// If the model was too large and a smaller one was simulated in its place, that one's size as a share of the real one's.
/// </param>
public sealed record Forecast(
    double Bound,
    Estimate Revenue,
    double FirstFit,
    Estimate Gain,
    IReadOnlyList<TypeOutcome> RequestTypes,
    IReadOnlyList<PoolOutcome> Pools,
    double? StandInScale)
{
    private const int Replications = 6;

    // A search takes longer in a larger graph, so a replication of a model with demands has at most this many arrivals times arcs.
    private const double MaxArrivalsTimesArcs = 8e6;
    private const long MaxArrivals = 100_000;

    // A replication that is cut short still covers this many holding times. One of a large graph is then long, and so fewer are run.
    private const double MinHoldingTimes = 3;
    private const int MinReplications = 2;

    /// <summary>The share of the offered revenue that the plan refuses.</summary>
    internal Estimate Refused { get; init; }

    /// <summary>The share that CSPF refuses on the same arrivals, if the model has demands.</summary>
    internal Estimate? RefusedByCspf { get; init; }

    internal IReadOnlyList<TypeOutcome> Classes { get; init; } = [];

    /// <summary>Simulates a plan, and returns only its revenue per second in each replication.</summary>
    public static List<double> Revenues(Plan plan, long seed, int replications, Job job)
    {
        var scaled = new ScaledModel(plan.Model);
        var simulator = new Simulator(scaled.Model, CreateOptions(scaled.Model, seed) with { Replications = replications });
        var result = simulator.Run(scaled.FromOriginal(plan), job);
        var revenueFactor = ComputeRevenueFactor(plan.Model, scaled, result.Bound);
        return [.. result.Revenues.Select(revenue => revenueFactor * revenue)];
    }

    /// <summary>Simulates a plan and first-fit on the same arrivals.</summary>
    public static Forecast Of(Plan plan, long seed, Job job)
    {
        var scaled = new ScaledModel(plan.Model);
        var simulator = new Simulator(scaled.Model, CreateOptions(scaled.Model, seed));
        var result = simulator.Run(scaled.FromOriginal(plan), job.Part("forecast"));
        var firstFit = simulator.Run(SimpleRankings.FirstFit(scaled.Model), job.Part("forecast of first-fit"));
        SimulationResult? cspf = null;
        if (!plan.Model.Routing.Demands.IsEmpty)
        {
            cspf = simulator.Run(RouteBaselines.CspfStrategy(scaled.Model), job.Part("forecast of CSPF"));
        }

        var revenueFactor = ComputeRevenueFactor(plan.Model, scaled, result.Bound);
        return new Forecast(
            Bound: revenueFactor * result.Bound,
            Revenue: result.Revenue.Times(revenueFactor),
            FirstFit: revenueFactor * firstFit.Revenue.Mean,
            Gain: result.GainOver(firstFit).Times(revenueFactor),
            RequestTypes: result.RequestTypes,
            Pools: ToOriginalPools(plan, result.Pools),
            StandInScale: scaled.IsOriginal ? null : scaled.LeaseScale)
        {
            Refused = result.Refused,
            RefusedByCspf = cspf?.Refused,
            Classes = result.Classes,
        };
    }

    private static SimulationOptions CreateOptions(Model model, long seed)
    {
        var options = new SimulationOptions { Seed = seed, Replications = Replications };
        if (model.Routing.Demands.IsEmpty)
        {
            return options;
        }

        var timeScales = TimeScales.From(model);
        var budget = Math.Min(MaxArrivals, MaxArrivalsTimesArcs / model.Graph.Arcs.Length);
        var arrivals = Math.Max(budget, MinHoldingTimes * timeScales.MaxHoldingSeconds * timeScales.ArrivalRate);
        var replications = (int)Math.Max(MinReplications, Replications * budget / arrivals);
        return options with { Arrivals = (long)arrivals, Replications = replications };
    }

    /// <summary>Computes the factor that turns a revenue of the scaled model into a revenue of the original.</summary>
    private static double ComputeRevenueFactor(Model original, ScaledModel scaled, double scaledBound)
    {
        if (scaled.IsOriginal)
        {
            return 1;
        }

        if (scaledBound > 0)
        {
            return LinearBound.Fluid(original).Revenue / scaledBound;
        }

        return 1 / scaled.Scale;
    }

    /// <summary>Applies the simulated utilisation to the plan's own capacities, and prefers the plan's prices if it has any.</summary>
    private static List<PoolOutcome> ToOriginalPools(Plan plan, IReadOnlyList<PoolOutcome> simulated)
    {
        List<PoolOutcome> outcomes = [];
        foreach (var (position, pool) in plan.Model.Pools.Index())
        {
            var used = simulated[position].Use * pool.Capacity;
            var price = plan.Gamma.IsEmpty ? simulated[position].Price : plan.Gamma[position];
            outcomes.Add(new PoolOutcome(pool.Name, pool.Capacity, used, price));
        }

        return outcomes;
    }
}
