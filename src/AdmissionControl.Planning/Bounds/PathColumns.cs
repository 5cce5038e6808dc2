using AdmissionControl.Core;
using Google.OrTools.LinearSolver;

namespace AdmissionControl.Planning;

/// <summary>
/// The part of a <see cref="BoundProgram"/> for requests by their ends. There are too many paths to list, so a column is added only
/// when it is worth more than its pools at the current dual prices. That is column generation.
/// </summary>
/// <remarks>
/// A column routes one group of commodities, and a row keeps the columns of each group to one whole. In a small model each commodity is
/// its own group. In a large one, neighbours share a group, which keeps the program small and has the same optimum (Dantzig and Wolfe).
/// </remarks>
internal sealed class PathColumns
{
    private const int MaxGroups = 3000;

    // A column must gain more than this, in the scaled objective, to be added. Smaller gains are the solver's rounding.
    private const double MinGain = 1e-7;

    private const double NegligibleCoefficient = 1e-12;

    private readonly Model _model;
    private readonly Commodity[][] _groups;
    private readonly ShortestPathTree _tree;
    private readonly RoutePath _path;
    private readonly double[] _prices;
    private readonly List<Constraint> _groupRows = [];

    // The source and width that the tree was last grown for, under the current prices.
    private (int Source, long Width)? _treeRoot;

    public PathColumns(Model model)
    {
        var commodities = Commodity.ListDemands(model, serviceClass => serviceClass.Value)
            .Where(commodity => commodity.Value > 0 && commodity.Traffic > 0)
            .OrderBy(commodity => (commodity.From, commodity.MinCapacity))
            .ToArray();
        _model = model;
        _groups = [.. commodities.Chunk((commodities.Length / MaxGroups) + 1)];
        _tree = new ShortestPathTree(model.Graph);
        _path = new RoutePath(model.Graph);
        _prices = new double[model.Pools.Length];

        var largestCapacity = model.Pools.Select(pool => pool.Capacity).Append(0).Max();
        var revenues = _groups.Select(group => group.Sum(commodity => commodity.Value * Math.Min(commodity.Traffic, largestCapacity)));
        MaxRevenueOfColumn = revenues.Append(0).Max();
    }

    public bool IsEmpty => _groups.Length == 0;

    /// <summary>Roughly the most revenue per second that one column can bring.</summary>
    public double MaxRevenueOfColumn { get; }

    /// <summary>The number of coefficients in all the columns added so far.</summary>
    public long CoefficientCount { get; private set; }

    /// <summary>Finds the best routing of each group at the given prices, and what it gains over the group's current columns.</summary>
    /// <param name="gamma">The dual price of each pool. The program must be solved, unless no columns were added yet.</param>
    /// <returns>The routings that gain. The optimum over all paths is at most the current one plus all their gains.</returns>
    public List<GroupRouting> FindBetterRoutings(double[] gamma, double revenueScale)
    {
        for (var pool = 0; pool < _prices.Length; pool++)
        {
            _prices[pool] = gamma[pool] + _model.Pools[pool].Cost;
        }

        _treeRoot = null;
        List<GroupRouting> routings = [];
        for (var group = 0; group < _groups.Length; group++)
        {
            var groupPrice = _groupRows.Count > 0 ? _groupRows[group].DualValue() * revenueScale : 0;
            var routing = Route(group, groupPrice);
            if (routing.Gain > MinGain * revenueScale)
            {
                routings.Add(routing);
            }
        }

        return routings;
    }

    public void AddColumns(List<GroupRouting> routings, Solver solver, List<Constraint> poolRows, double revenueScale)
    {
        while (_groupRows.Count < _groups.Length)
        {
            _groupRows.Add(solver.MakeConstraint(double.NegativeInfinity, 1));
        }

        foreach (var (group, loads, revenue, _) in routings)
        {
            // The column is scaled so that a value of 1 stands for the most of this routing that fits.
            var share = Math.Min(1, loads.Min(load => _model.Pools[load.Key].Capacity / load.Value));
            var column = solver.MakeNumVar(0, double.PositiveInfinity, "");
            solver.Objective().SetCoefficient(column, ZeroIfNegligible(revenue * share / revenueScale));
            _groupRows[group].SetCoefficient(column, ZeroIfNegligible(share));
            foreach (var (pool, units) in loads)
            {
                poolRows[pool].SetCoefficient(column, ZeroIfNegligible(units * share / _model.Pools[pool].Capacity));
            }

            CoefficientCount += loads.Count;
        }
    }

    private static double ZeroIfNegligible(double scaled) => scaled < NegligibleCoefficient ? 0 : scaled;

    /// <summary>Sends each commodity of a group on its cheapest path, unless that costs as much as the commodity is worth.</summary>
    private GroupRouting Route(int group, double groupPrice)
    {
        Dictionary<int, double> loads = [];
        var revenue = 0.0;
        var surplus = 0.0;
        foreach (var (source, target, width, traffic, value) in _groups[group])
        {
            GrowTreeIfNeeded(source, width);
            if (!_tree.Reaches(target) || _tree.DistanceOf(target) >= value)
            {
                continue;
            }

            revenue += traffic * value;
            surplus += traffic * (value - _tree.DistanceOf(target));
            _tree.CopyPathTo(target, _path);
            foreach (var arc in _path.Arcs)
            {
                var pool = _model.Graph.Arcs[arc].Pool;
                loads[pool] = loads.GetValueOrDefault(pool) + traffic;
                revenue -= traffic * _model.Pools[pool].Cost;
            }
        }

        return new GroupRouting(group, loads, revenue, Gain: surplus - Math.Max(0, groupPrice));
    }

    private void GrowTreeIfNeeded(int source, long width)
    {
        if (_treeRoot != (source, width))
        {
            _tree.Grow(source, new WidePools(_model, _prices, width));
            _treeRoot = (source, width);
        }
    }

    private readonly struct WidePools(Model model, double[] prices, long width) : IArcWeights
    {
        public double WeightOf(in GraphArc arc) => model.Pools[arc.Pool].Capacity < width ? double.PositiveInfinity : prices[arc.Pool];
    }
}

/// <summary>One way to route a group of commodities.</summary>
/// <param name="Loads">The mean units that it puts on each pool that it uses.</param>
/// <param name="Revenue">Its rewards less its costs, per second.</param>
/// <param name="Gain">Its reduced cost: its revenue less the dual prices of its pools and of its group.</param>
internal sealed record GroupRouting(int Group, Dictionary<int, double> Loads, double Revenue, double Gain);
