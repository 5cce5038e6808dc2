using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Routes requests by the prices being learned, and records what each would pay for every pool of the network.</summary>
/// <remarks>
/// A request's bid for a pool is what its best choice without the pool costs, less the price of the rest of its best path through the
/// pool. Refusal is one such choice, and costs the request's value. One tree from the source and one to the target give all these paths.
/// </remarks>
internal sealed class RouteBidder(Model model, PriceCurve[] curves, BidHistory[] histories)
{
    private readonly RoutingGraph _graph = model.Graph;
    private readonly double[] _costs = [.. model.Pools.Select(pool => pool.Cost)];
    private readonly ShortestPathTree _fromSource = new(model.Graph);
    private readonly ShortestPathTree _toTarget = new(model.Graph, towardsRoot: true);
    private readonly RoutePath _path = new(model.Graph);
    private readonly DetourFinder _detours = new(model.Graph);

    // For each pool, what the current request pays there for one unit and one second. It is infinite if the request does not fit.
    private readonly double[] _prices = new double[model.Pools.Length];

    /// <returns>The path that <see cref="Router"/> would choose, or no arcs to block the request.</returns>
    public ReadOnlySpan<int> ChooseAndBid(in RouteRequest request, Occupancy occupancy)
    {
        var serviceClass = model.Routing.Classes[request.Class];
        var maxPrice = serviceClass.AlwaysAdmit ? double.MaxValue : serviceClass.Value;
        UpdatePrices(request.Bandwidth, occupancy);
        _fromSource.Grow(request.Source, new PoolWeights(_prices), maxDistance: maxPrice);
        _toTarget.Grow(request.Target, new PoolWeights(_prices), maxDistance: maxPrice);

        _path.Clear();
        var bestPrice = double.PositiveInfinity;
        if (_fromSource.Reaches(request.Target))
        {
            _fromSource.CopyPathTo(request.Target, _path);
            bestPrice = _fromSource.DistanceOf(request.Target);
        }

        _detours.Find(_path, _fromSource, _toTarget, _prices);
        RecordBidsOnPath(request, serviceClass, bestPrice);
        RecordBidsOffPath(request, serviceClass, bestPrice, occupancy);
        return _path.Arcs;
    }

    private void UpdatePrices(long bandwidth, Occupancy occupancy)
    {
        var free = occupancy.Free;
        var capacities = occupancy.Capacities;
        for (var pool = 0; pool < _prices.Length; pool++)
        {
            _prices[pool] = double.PositiveInfinity;
            if (free[pool] >= bandwidth)
            {
                _prices[pool] = _costs[pool] + curves[pool].MeanPrice(bandwidth, free[pool], capacities[pool]);
            }
        }
    }

    private void RecordBidsOnPath(in RouteRequest request, RouteClass serviceClass, double bestPrice)
    {
        for (var hop = 0; hop < _path.Hops; hop++)
        {
            var pool = _graph.Arcs[_path.Arcs[hop]].Pool;
            var priceOfRest = bestPrice - _prices[pool] + _costs[pool];
            RecordBid(pool, request.Bandwidth, serviceClass, priceOfRest, priceWithout: _detours.PriceAvoiding(hop));
            histories[pool].AddAdmission(request.Bandwidth, serviceClass.HoldingSeconds);
        }
    }

    /// <summary>A pool that is full gets its bid too, since its decision process needs the demand that it would face with room.</summary>
    private void RecordBidsOffPath(in RouteRequest request, RouteClass serviceClass, double bestPrice, Occupancy occupancy)
    {
        foreach (var node in _fromSource.SettledNodes)
        {
            if (_fromSource.DistanceOf(node) >= bestPrice)
            {
                return;
            }

            foreach (var position in _graph.ArcsFrom(node))
            {
                var arc = _graph.Arcs[position];
                if (!_toTarget.Reaches(arc.To) || _detours.IsOnPath(position) || occupancy.Capacity(arc.Pool) < request.Bandwidth)
                {
                    continue;
                }

                var priceOfRest = _fromSource.DistanceOf(node) + _costs[arc.Pool] + _toTarget.DistanceOf(arc.To);
                RecordBid(arc.Pool, request.Bandwidth, serviceClass, priceOfRest, priceWithout: bestPrice);
            }
        }
    }

    /// <param name="priceOfRest">The price of the best path through the pool, without the pool's own curve.</param>
    /// <param name="priceWithout">The price of the best path that avoids the pool, or infinity if there is none.</param>
    private void RecordBid(int pool, long bandwidth, RouteClass serviceClass, double priceOfRest, double priceWithout)
    {
        if (!serviceClass.AlwaysAdmit)
        {
            histories[pool].AddBid(bandwidth, serviceClass.HoldingSeconds, Math.Min(serviceClass.Value, priceWithout) - priceOfRest);
        }
        else if (double.IsFinite(priceWithout))
        {
            histories[pool].AddBid(bandwidth, serviceClass.HoldingSeconds, priceWithout - priceOfRest);
        }
        else
        {
            histories[pool].AddForced(bandwidth, serviceClass.HoldingSeconds, serviceClass.Value - priceOfRest);
        }
    }
}
