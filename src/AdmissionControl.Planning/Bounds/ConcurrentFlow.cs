using System.Runtime.InteropServices;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Finds the utilisation of the fullest pool when a model's demands are split over all paths in the best way. That is the inverse of the
/// maximum concurrent flow, and so the traffic as a multiple of the most that the network can carry in the same mix.
/// </summary>
/// <remarks>
/// This is the exponential method of multipliers, with gradient projection over paths as in traffic assignment. Pools get prices that rise
/// steeply as they fill, and traffic moves to the cheapest paths. The result does not rest on that converging, because it is bounded from
/// both sides. Any split gives an upper bound. Any prices give a lower one: no split costs less than the cheapest paths do, and none costs
/// more than its highest utilisation times the price of all capacity. A linear program over generated paths is exact, but takes minutes on
/// meshes and data centre fabrics, where most pools are equally full.
/// </remarks>
internal sealed class ConcurrentFlow
{
    // The search ends when the bounds are this close, relative to the upper one. Once it has done some work, it settles for less.
    private const double FineGap = 1e-7;
    private const double CoarseGap = 5e-4;

    // Work is counted in arcs and hops examined, so that results are repeatable.
    private const long MaxWorkForFineGap = 10_000_000;
    private const long MaxWork = 500_000_000;
    private const int MaxRounds = 2000;

    // A round balances the traffic well enough for the multipliers to be updated. Balancing is much cheaper than searching.
    private const int SearchesPerRound = 2;
    private const int BalancesPerSearch = 3;

    // The most of the gap that may be due to unbalanced traffic when the multipliers are updated.
    private const double MaxImbalanceShare = 0.5;

    private readonly RoutingGraph _graph;
    private readonly ShortestPathTree _tree;
    private readonly CongestionPrices _prices;
    private readonly CancellationToken _stop;

    // The commodities of a group have the same source and may use the same pools, so one search serves them all.
    private readonly List<PathSplit[]> _groups;

    private readonly List<int> _path = [];
    private long _work;

    private ConcurrentFlow(Model model, CancellationToken stop)
    {
        _graph = model.Graph;
        _tree = new ShortestPathTree(_graph);
        _prices = new CongestionPrices([.. model.Pools.Select(pool => pool.Capacity)]);
        _stop = stop;

        var groups = Commodity.ListDemands(model, valueOf: _ => 1)
            .GroupBy(commodity => (commodity.From, commodity.MinCapacity));
        _groups = [.. groups.Select(group => group.Select(commodity => new PathSplit(commodity, _prices)).ToArray())];
    }

    /// <summary>
    /// Returns bounds on the utilisation. Some split attains the upper one. They are within 0.05% of each other, unless the limit on work
    /// was reached. Sizes of request that have no path are not counted.
    /// </summary>
    /// <param name="model">A model in which every pool has some capacity.</param>
    public static (double Lower, double Upper) FindLoad(Model model, CancellationToken stop) => new ConcurrentFlow(model, stop).Run();

    private (double Lower, double Upper) Run()
    {
        SearchAndBalance();
        var lower = 0.0;
        var upper = _prices.MaxUtilisation;
        if (upper == 0)
        {
            return (0, 0);
        }

        _prices.Rebase();
        for (var round = 0; round < MaxRounds && !IsFinished(gap: 1 - (lower / upper)); round++)
        {
            for (var search = 0; search < SearchesPerRound; search++)
            {
                SearchAndBalance();
                BalanceKnownPaths();
            }

            var bound = ComputeLowerBound();
            lower = Math.Max(lower, bound);
            upper = Math.Min(upper, _prices.MaxUtilisation);
            AdjustPrices(bound);
        }

        return (Math.Min(lower, upper), upper);
    }

    /// <summary>
    /// Updates the multipliers, unless much of the gap is due to traffic that has yet to move to cheaper paths. Updating them that early
    /// would make the traffic swing back and forth.
    /// </summary>
    /// <param name="lowerBound">The bound that the present prices give.</param>
    private void AdjustPrices(double lowerBound)
    {
        var gap = _prices.MaxUtilisation - lowerBound;
        var imbalance = _prices.MeanUtilisation - lowerBound;
        if (imbalance <= MaxImbalanceShare * gap)
        {
            _prices.UpdateMultipliers();
        }
        else
        {
            _prices.Rebase();
        }
    }

    private bool IsFinished(double gap) => gap <= FineGap || (gap <= CoarseGap && _work > MaxWorkForFineGap) || _work > MaxWork;

    /// <summary>Gives each commodity its cheapest path, and moves traffic to it before the next search.</summary>
    private void SearchAndBalance()
    {
        foreach (var group in _groups)
        {
            GrowTree(group);
            foreach (var split in group.Where(split => _tree.Reaches(split.Commodity.To)))
            {
                split.AddPath(TracePath(split.Commodity));
                _work += _path.Count + split.Balance();
            }
        }
    }

    private void BalanceKnownPaths()
    {
        for (var pass = 0; pass < BalancesPerSearch; pass++)
        {
            foreach (var split in _groups.SelectMany(group => group))
            {
                _work += split.Balance();
            }
        }
    }

    private double ComputeLowerBound()
    {
        var lowestCost = 0.0;
        foreach (var group in _groups)
        {
            GrowTree(group);
            var commodities = group.Select(split => split.Commodity).Where(commodity => _tree.Reaches(commodity.To));
            lowestCost += commodities.Sum(commodity => commodity.Traffic * _tree.DistanceOf(commodity.To));
        }

        return lowestCost / _prices.TotalPrice;
    }

    private void GrowTree(PathSplit[] group)
    {
        _stop.ThrowIfCancellationRequested();
        var first = group[0].Commodity;
        _tree.Grow(first.From, new UnitPrices(_prices, first.MinCapacity));
        _work += _graph.Arcs.Length;
    }

    /// <summary>Returns the pools of the commodity's path in the tree, in ascending order. The next call overwrites them.</summary>
    private ReadOnlySpan<int> TracePath(Commodity commodity)
    {
        _path.Clear();
        var node = commodity.To;
        while (node != commodity.From)
        {
            var arc = _graph.Arcs[_tree.ParentArcOf(node)];
            _path.Add(arc.Pool);
            node = arc.From;
        }

        _path.Sort();
        return CollectionsMarshal.AsSpan(_path);
    }

    /// <summary>Weighs an arc by the price of one unit of its pool, and shuts out the pools that are too small.</summary>
    private readonly struct UnitPrices(CongestionPrices prices, long minCapacity) : IArcWeights
    {
        public double WeightOf(in GraphArc arc) =>
            prices.CapacityOf(arc.Pool) >= minCapacity ? prices.UnitPriceOf(arc.Pool) : double.PositiveInfinity;
    }
}
