using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Finds the best way to route a model's demands at given pool prices, which makes the new <see cref="PathColumns"/>.</summary>
/// <remarks>
/// The commodities are routed in groups. In a small model each is its own group. In a large one, neighbours share a group, which keeps the
/// linear program small and has the same optimum (Dantzig and Wolfe).
/// </remarks>
internal sealed class CommodityRouter
{
    private const int MaxGroups = 3000;

    // To spread the traffic, a pool that this round has filled costs this share of the highest value more than an empty one.
    private const double SpreadingPrice = 1e-6;

    // Spreading grows a new tree for as many commodities as this many arcs in all allow.
    private const double MaxSpreadingWork = 1e7;

    private readonly Model _model;
    private readonly Commodity[][] _groups;
    private readonly ShortestPathTree _tree;
    private readonly RoutePath _path;
    private readonly double _maxValue;

    public CommodityRouter(Model model)
    {
        var commodities = Commodity.ListDemands(model, serviceClass => serviceClass.Value)
            .Where(commodity => commodity.Value > 0 && commodity.Traffic > 0)
            .OrderBy(commodity => (commodity.From, commodity.MinCapacity))
            .ToList();
        _model = model;
        _groups = [.. commodities.Chunk((commodities.Count / MaxGroups) + 1)];
        _tree = new ShortestPathTree(model.Graph);
        _path = new RoutePath(model.Graph);

        var largestCapacity = model.Pools.Select(pool => pool.Capacity).Append(0).Max();
        var revenues = _groups.Select(group => group.Sum(commodity => commodity.Value * Math.Min(commodity.Traffic, largestCapacity)));
        MaxRevenueOfGroup = revenues.Append(0).Max();
        _maxValue = commodities.Select(commodity => commodity.Value).Append(0).Max();
    }

    public int GroupCount => _groups.Length;

    /// <summary>Roughly the most revenue per second that one group can bring.</summary>
    public double MaxRevenueOfGroup { get; }

    /// <summary>
    /// Returns for each pool a price that keeps every commodity off it, if all its units would then be worth less than
    /// <paramref name="maxWorth"/> a second, and otherwise zero.
    /// </summary>
    public double[] PriceOutSmallPools(double maxWorth) =>
        [.. _model.Pools.Select(pool => pool.Ends is not null && pool.Capacity * _maxValue < maxWorth ? _maxValue : 0)];

    /// <summary>What the capacities of all pools are worth in a second, at these prices.</summary>
    public double WorthOfPools(double[] prices) => _model.Pools.Zip(prices, (pool, price) => pool.Capacity * price).Sum();

    /// <summary>Sends each commodity on its cheapest path, unless that costs as much as the commodity is worth.</summary>
    /// <param name="gamma">The price of each pool, which is charged on top of its cost.</param>
    /// <returns>The routing of each group.</returns>
    public List<GroupRouting> RouteAll(double[] gamma) => Route(gamma, spreadingPrice: 0, commoditiesPerTree: int.MaxValue);

    /// <summary>
    /// Like <see cref="RouteAll"/>, but of paths that cost about the same it takes those that the commodities before have filled least. In
    /// a fabric with many equal paths, the very cheapest are all through one switch, and each round would gain only that switch's worth.
    /// </summary>
    public List<GroupRouting> SpreadAll(double[] gamma)
    {
        var commoditiesPerTree = (int)Math.Ceiling(_groups.Sum(group => group.Length) * (_model.Graph.Arcs.Length / MaxSpreadingWork));
        return Route(gamma, SpreadingPrice * _maxValue, commoditiesPerTree);
    }

    /// <param name="spreadingPrice">What the choice of a path adds for each hop, and again for each pool's worth already routed.</param>
    /// <param name="commoditiesPerTree">The most commodities that are routed on one tree.</param>
    private List<GroupRouting> Route(double[] gamma, double spreadingPrice, int commoditiesPerTree)
    {
        double[] prices = [.. _model.Pools.Zip(gamma, (pool, price) => pool.Cost + price)];
        var weights = Array.ConvertAll(prices, price => price + spreadingPrice);
        (int From, long MinCapacity, int Batch)? treeKey = null;
        var routed = 0;
        List<GroupRouting> routings = [];
        foreach (var (position, group) in _groups.Index())
        {
            var routing = new GroupRouting(position);
            foreach (var commodity in group)
            {
                // The commodities are sorted, so that those which can share a tree are adjacent.
                var key = (commodity.From, commodity.MinCapacity, Batch: routed / commoditiesPerTree);
                if (treeKey != key)
                {
                    _tree.Grow(commodity.From, new WidePools(_model, weights, commodity.MinCapacity));
                    treeKey = key;
                }

                RouteOnTree(commodity, prices, routing);
                foreach (var arc in _path.Arcs)
                {
                    var pool = _model.Graph.Arcs[arc].Pool;
                    weights[pool] += spreadingPrice * Math.Min(1, commodity.Traffic / _model.Pools[pool].Capacity);
                }

                routed++;
            }

            routings.Add(routing);
        }

        return routings;
    }

    /// <summary>Adds a commodity to a routing if its path in the tree is worth its price. That path, or none, is left to read.</summary>
    private void RouteOnTree(Commodity commodity, double[] prices, GroupRouting routing)
    {
        var (_, target, _, traffic, value) = commodity;
        _path.Clear();
        if (_tree.Reaches(target))
        {
            _tree.CopyPathTo(target, _path);
        }

        var price = _path.SumWeights(new PoolWeights(prices));
        if (_path.Hops == 0 || price >= value)
        {
            _path.Clear();
            return;
        }

        routing.Revenue += traffic * value;
        routing.Surplus += traffic * (value - price);
        foreach (var arc in _path.Arcs)
        {
            var pool = _model.Graph.Arcs[arc].Pool;
            routing.Loads[pool] = routing.Loads.GetValueOrDefault(pool) + traffic;
            routing.Revenue -= traffic * _model.Pools[pool].Cost;
        }
    }

    private readonly struct WidePools(Model model, double[] prices, long width) : IArcWeights
    {
        public double WeightOf(in GraphArc arc) => model.Pools[arc.Pool].Capacity < width ? double.PositiveInfinity : prices[arc.Pool];
    }
}

/// <summary>One way to route a group of commodities.</summary>
internal sealed class GroupRouting(int group)
{
    public int Group => group;

    /// <summary>The mean units that it puts on each pool that it uses.</summary>
    public Dictionary<int, double> Loads { get; } = [];

    /// <summary>Its rewards less its costs, per second.</summary>
    public double Revenue { get; set; }

    /// <summary>Its revenue less the prices of its pools.</summary>
    public double Surplus { get; set; }
}
