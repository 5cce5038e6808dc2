using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The revenue, blocking and pool use of one policy, over all replications of a simulation.</summary>
public sealed class SimulationResult
{
    private readonly double[] _revenues;

    /// <param name="runs">The statistics of each replication.</param>
    /// <param name="computeRevenue">Computes a replication's revenue per second.</param>
    internal SimulationResult(Model model, LinearBound bound, IReadOnlyList<RunStatistics> runs, Func<RunStatistics, double> computeRevenue)
    {
        _revenues = [.. runs.Select(computeRevenue)];
        Revenue = Estimate.Of(_revenues);
        Bound = bound.Revenue;
        Blocking = Estimate.Of([.. runs.Select(run => run.BlockedShare())]);
        Refused = Estimate.Of([.. runs.Select(run => run.RefusedShare())]);
        Classes = SummariseClasses(model, runs);
        Pairs = SummarisePairs(model, runs);
        RequestTypes = SummariseRequestTypes(model, runs);
        Pools = SummarisePools(model, bound, runs);
    }

    /// <summary>The revenue per second.</summary>
    public Estimate Revenue { get; }

    /// <summary>The fluid bound for the traffic that was simulated, or the offered revenue if a short trace has beaten that.</summary>
    public double Bound { get; private set; }

    /// <summary>The revenue as a share of the bound.</summary>
    public Estimate Share => Revenue.ShareOf(Bound);

    /// <summary>The share of all arrivals that were blocked.</summary>
    public Estimate Blocking { get; }

    public IReadOnlyList<TypeOutcome> RequestTypes { get; }

    public IReadOnlyList<PoolOutcome> Pools { get; }

    /// <summary>The rewards of the blocked requests, as a share of the rewards of all requests.</summary>
    internal Estimate Refused { get; }

    /// <summary>Whether <see cref="Bound"/> is the offered revenue.</summary>
    internal bool IsBoundOfOfferedRevenue { get; private set; }

    /// <summary>The requests by their ends, for each class.</summary>
    internal IReadOnlyList<TypeOutcome> Classes { get; }

    /// <summary>The requests by their ends, for each pair of nodes that had any.</summary>
    internal IReadOnlyList<PairOutcome> Pairs { get; }

    /// <summary>The revenue per second of each replication.</summary>
    internal IEnumerable<double> Revenues => _revenues;

    /// <summary>
    /// Estimates this revenue less that of another result from the same simulator. Both had the same arrivals, so their replications
    /// are compared in pairs.
    /// </summary>
    public Estimate GainOver(SimulationResult other) => Estimate.OfDifference(_revenues, other._revenues);

    /// <summary>Replaces the bound with the rewards of all requests, which no policy can pass however short the run.</summary>
    internal void BoundByOfferedRevenue(double offeredPerSecond)
    {
        // The two sums add the same rewards in different orders when nothing is blocked.
        Bound = Math.Max(offeredPerSecond, Revenue.Mean);
        IsBoundOfOfferedRevenue = true;
    }

    private static List<TypeOutcome> SummariseRequestTypes(Model model, IReadOnlyList<RunStatistics> runs)
    {
        List<TypeOutcome> outcomes = [];
        foreach (var (position, type) in model.RequestTypes.Index())
        {
            var arrivals = runs.Sum(run => run.Arrivals[position]);
            var admitted = model.PatternsOf(position).Sum(pattern => runs.Sum(run => run.Admitted[pattern]));
            outcomes.Add(new TypeOutcome(type.Name, arrivals, Blocked: arrivals - admitted));
        }

        return outcomes;
    }

    private static List<TypeOutcome> SummariseClasses(Model model, IReadOnlyList<RunStatistics> runs)
    {
        List<TypeOutcome> outcomes = [];
        foreach (var (position, serviceClass) in model.Routing.Classes.Index())
        {
            var (arrivals, blocked) = runs.Select(run => run.Routes.Classes[position]).Aggregate((a, b) => a + b);
            outcomes.Add(new TypeOutcome(serviceClass.Name, arrivals, blocked));
        }

        return outcomes;
    }

    private static List<PairOutcome> SummarisePairs(Model model, IReadOnlyList<RunStatistics> runs)
    {
        var totals = runs
            .SelectMany(run => run.Routes.Pairs)
            .AggregateBy(pair => pair.Key, seed: default(RequestCounts), (total, pair) => total + pair.Value);

        List<PairOutcome> outcomes = [];
        foreach (var ((source, target), (arrivals, blocked)) in totals.OrderBy(pair => pair.Key))
        {
            outcomes.Add(new PairOutcome(model.Graph.Nodes[source], model.Graph.Nodes[target], arrivals, blocked));
        }

        return outcomes;
    }

    private static List<PoolOutcome> SummarisePools(Model model, LinearBound bound, IReadOnlyList<RunStatistics> runs)
    {
        var unitsByRun = runs.Select(run => run.MeanUnitsInUse()).ToList();

        List<PoolOutcome> outcomes = [];
        foreach (var (position, pool) in model.Pools.Index())
        {
            var used = unitsByRun.Average(units => units[position]);
            outcomes.Add(new PoolOutcome(pool.Name, pool.Capacity, used, bound.Gamma[position]));
        }

        return outcomes;
    }
}
