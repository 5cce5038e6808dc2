namespace AdmissionControl.Core;

/// <summary>Chooses a path for a request by its ends, or blocks it, by one plan's price curves.</summary>
/// <remarks>
/// <para>
/// Such a request has too many patterns to rank. But the index (20) of Fu, Moran and Taylor is a reward less the prices of the pools
/// used, so the best of all paths is the cheapest. The answer is the cheapest path that has room and is within the request's limits,
/// if the reward covers its price. A plan without prices gives the path with the fewest hops.
/// </para>
/// <para>
/// The answer depends only on the plan, the request and the occupancy. A router holds the working space of its searches, so that a
/// decision allocates nothing, and only one thread may use it at a time.
/// </para>
/// </remarks>
internal sealed class Router
{
    /// <summary>A price this close to the reward counts as equal to it, so that rounding in a sum does not decide.</summary>
    public const double RelativeTolerance = 1e-9;

    private readonly Model _model;
    private readonly PriceCurve[] _curves;
    private readonly double[] _costs;
    private readonly PathSearch _search;
    private readonly Exclusions _exclusions;

    public Router(Plan plan)
    {
        _model = plan.Model;
        _curves = [.. plan.Prices];
        _costs = [.. _model.Pools.Select(pool => pool.Cost)];
        _search = new PathSearch(_model.Graph);
        _exclusions = new Exclusions(_model.Graph);
    }

    /// <summary>
    /// The arcs of the path behind the last decision, from source to target. That is the path to take if the request was admitted, the
    /// one whose price was too high if it was kept for others, and one that an idle network would have room on if it was full. It is
    /// empty if there was no path.
    /// </summary>
    public ReadOnlySpan<int> Path => _search.Path.Arcs;

    public bool HasPrices => _curves.Length > 0;

    /// <summary>Answers an arrival. It takes no units: the caller does that, in the pool of each arc of <see cref="Path"/>.</summary>
    public RouteDecision Decide(in RouteRequest request, Occupancy occupancy)
    {
        var serviceClass = _model.Routing.Classes[request.Class];
        var reward = serviceClass.RewardOf(request.Bandwidth);
        if (!TryFindPath(request, occupancy))
        {
            return new RouteDecision(FindBlockReason(request, occupancy), Price: 0, reward);
        }

        var price = 0.0;
        foreach (var arc in Path)
        {
            price += PriceOfHop(_model.Graph.Arcs[arc].Pool, request, occupancy);
        }

        return new RouteDecision(JudgePrice(price, reward, request.Class), price, reward);
    }

    /// <summary>Whether a request that has room is admitted, or the room is kept for others.</summary>
    public DecisionReason JudgePrice(double price, double reward, int serviceClass)
    {
        var isCovered = price <= reward * (1 + RelativeTolerance);
        return isCovered || AdmitsAllThatFits(serviceClass) ? DecisionReason.Admitted : DecisionReason.KeptForOthers;
    }

    /// <summary>The mean price, for one second, of the next units of a pool that has <paramref name="free"/> units of room.</summary>
    public double UnitPrice(int pool, long units, long free, Occupancy occupancy) =>
        HasPrices ? _costs[pool] + _curves[pool].MeanPrice(units, free, occupancy.Capacity(pool)) : 0;

    /// <summary>Whether prices only steer the requests of a class. Without a forecast there is nothing to keep room for.</summary>
    public bool AdmitsAllThatFits(int serviceClass) => _model.Routing.Classes[serviceClass].AlwaysAdmit || !_model.HasForecast;

    /// <summary>What a request pays for its bandwidth over its mean holding time, in a pool that has room for it.</summary>
    public double PriceOfHop(int pool, in RouteRequest request, Occupancy occupancy)
    {
        var unitSeconds = request.Bandwidth * _model.Routing.Classes[request.Class].HoldingSeconds;
        return unitSeconds * UnitPrice(pool, request.Bandwidth, occupancy.Free[pool], occupancy);
    }

    /// <summary>The cause of a decision that has a path.</summary>
    public RouteCause FindCause(RouteDecision decision, int serviceClass)
    {
        if (decision.Reason == DecisionReason.Full)
        {
            return RouteCause.NoRoom;
        }

        if (decision.Reason == DecisionReason.KeptForOthers)
        {
            return RouteCause.PriceAboveReward;
        }

        if (decision.Price <= decision.Reward || !AdmitsAllThatFits(serviceClass))
        {
            return RouteCause.PriceCovered;
        }

        return _model.Routing.Classes[serviceClass].AlwaysAdmit ? RouteCause.AlwaysAdmit : RouteCause.NoForecast;
    }

    /// <summary>Finds the cheapest path that has room and is within the limits, and leaves it in <see cref="Path"/>.</summary>
    public bool TryFindPath(in RouteRequest request, Occupancy occupancy)
    {
        _exclusions.Set(request);
        if (!HasPrices)
        {
            return _search.TryFind(request, new HopWeights(request.Bandwidth, occupancy.Free, _exclusions));
        }

        return _search.TryFind(request, CreatePriceWeights(request, occupancy));
    }

    private DecisionReason FindBlockReason(in RouteRequest request, Occupancy occupancy)
    {
        if (_search.TryFind(request, new HopWeights(request.Bandwidth, occupancy.Capacities, _exclusions)))
        {
            return DecisionReason.Full;
        }

        _search.Path.Clear();
        return DecisionReason.NoPath;
    }

    private PriceWeights CreatePriceWeights(in RouteRequest request, Occupancy occupancy) =>
        new(request.Bandwidth, occupancy.Free, occupancy.Capacities, _curves, _costs, _exclusions);

    /// <summary>Weighs each arc that has room by its price for one unit and one second.</summary>
    private readonly struct PriceWeights(
        long bandwidth, long[] free, long[] capacities, PriceCurve[] curves, double[] costs, Exclusions exclusions) : IArcWeights
    {
        public double WeightOf(in GraphArc arc)
        {
            if (free[arc.Pool] < bandwidth || exclusions.Excludes(arc))
            {
                return double.PositiveInfinity;
            }

            return costs[arc.Pool] + curves[arc.Pool].MeanPrice(bandwidth, free[arc.Pool], capacities[arc.Pool]);
        }
    }

    /// <summary>Weighs all arcs that have room equally.</summary>
    private readonly struct HopWeights(long bandwidth, long[] room, Exclusions exclusions) : IArcWeights
    {
        public double WeightOf(in GraphArc arc) => room[arc.Pool] < bandwidth || exclusions.Excludes(arc) ? double.PositiveInfinity : 1;
    }
}
