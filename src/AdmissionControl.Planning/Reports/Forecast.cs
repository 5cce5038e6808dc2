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

    /// <summary>Simulates a plan, and returns only its revenue per second in each replication.</summary>
    public static List<double> Revenues(Plan plan, long seed, int replications, Job job)
    {
        var scaled = new ScaledModel(plan.Model);
        var simulator = new Simulator(scaled.Model, new SimulationOptions { Seed = seed, Replications = replications });
        var result = simulator.Run(Policies.Of(scaled.FromOriginal(plan)), job);

        var revenueFactor = ComputeRevenueFactor(plan.Model, scaled, result.Bound);
        return [.. result.Revenues.Select(revenue => revenueFactor * revenue)];
    }

    /// <summary>Simulates a plan and first-fit on the same arrivals.</summary>
    public static Forecast Of(Plan plan, long seed, Job job)
    {
        var scaled = new ScaledModel(plan.Model);
        var simulator = new Simulator(scaled.Model, new SimulationOptions { Seed = seed, Replications = Replications });
        var result = simulator.Run(Policies.Of(scaled.FromOriginal(plan)), job.Part("forecast"));

        var firstFitPlan = SimpleRankings.FirstFit(scaled.Model);
        var firstFit = simulator.Run(Policies.Of(firstFitPlan), job.Part("forecast of first-fit"));

        var revenueFactor = ComputeRevenueFactor(plan.Model, scaled, result.Bound);
        return new Forecast(
            Bound: revenueFactor * result.Bound,
            Revenue: result.Revenue.Times(revenueFactor),
            FirstFit: revenueFactor * firstFit.Revenue.Mean,
            Gain: result.GainOver(firstFit).Times(revenueFactor),
            RequestTypes: result.RequestTypes,
            Pools: ToOriginalPools(plan, result.Pools),
            StandInScale: scaled.IsOriginal ? null : scaled.Scale);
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
