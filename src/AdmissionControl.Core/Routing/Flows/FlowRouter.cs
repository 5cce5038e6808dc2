namespace AdmissionControl.Core;

/// <summary>
/// Decides what the <see cref="Router"/> cannot: a request that is bidirectional, has a backup or gives its path, and a change to a lease.
/// It uses the same prices, but may allocate. It takes no units, and only one thread may use it at a time.
/// </summary>
internal sealed class FlowRouter
{
    private readonly Model _model;
    private readonly RoutingGraph _graph;
    private readonly Router _router;
    private readonly SharedRisks _risks;
    private readonly FlowWeights _weights;
    private readonly FlowSearch _oneWaySearch;
    private readonly Lazy<RoutingGraph> _slowerGraph;
    private readonly Lazy<FlowSearch> _bothWaysSearch;

    /// <param name="router">The router of a plan for this model.</param>
    public FlowRouter(Model model, Router router)
    {
        _model = model;
        _graph = model.Graph;
        _router = router;
        _risks = new SharedRisks(model);
        _weights = new FlowWeights(_graph, router);
        _oneWaySearch = new FlowSearch(_graph, _risks, _weights);
        _slowerGraph = new Lazy<RoutingGraph>(_graph.WithSlowerDirections);
        _bothWaysSearch = new Lazy<FlowSearch>(() => new FlowSearch(_slowerGraph.Value, _risks, _weights));
    }

    /// <summary>Answers an arrival. The price covers all its paths. A way back earns as much again, and a backup earns nothing.</summary>
    public FlowDecision Decide(RouteRequest request, Occupancy occupancy)
    {
        if (FindCheapest(request, occupancy) is not { } paths)
        {
            var block = Block(request, occupancy);
            if (PathsWithRoomOf(block, request, occupancy) is not { } missed)
            {
                return block;
            }

            paths = missed;
        }

        var decision = JudgePrice(request, paths, heldBandwidth: 0, occupancy);
        if (request.Path is not null)
        {
            decision = decision with { Reason = DecisionReason.Admitted };
        }

        return new FlowDecision(decision, paths);
    }

    /// <summary>Finds paths for a lease, whatever their price. It changes as few as it can, since each must be installed.</summary>
    /// <param name="presentPaths">Those of the lease's paths that the model still has, with the main one first.</param>
    /// <param name="occupancy">Without the lease's own units.</param>
    /// <returns>Null if nothing fits.</returns>
    public FlowPaths? FindForLease(RouteRequest request, List<FlowPath> presentPaths, bool reoptimize, Occupancy occupancy)
    {
        var usablePaths = presentPaths.FindAll(path => MeetsLimits(request, path) && HasRoom(request, path, occupancy));
        var kept = KeepWhatWorks(request, usablePaths, occupancy);
        if (kept is not null && !reoptimize)
        {
            return kept;
        }

        var cheapest = FindCheapest(request, occupancy);
        if (kept is null || cheapest is null)
        {
            return kept ?? cheapest;
        }

        return IsBetter(request, cheapest, kept, occupancy) ? cheapest : kept;
    }

    /// <summary>Judges the units that a request adds on its paths, as it would a new request for them.</summary>
    /// <param name="heldBandwidth">The part of the bandwidth that was admitted earlier, and is not priced again.</param>
    /// <param name="occupancy">Without any of the request's units.</param>
    public RouteDecision JudgePrice(RouteRequest request, FlowPaths paths, long heldBandwidth, Occupancy occupancy)
    {
        var price = PriceOf(request, paths, heldBandwidth, occupancy);
        var reward = RewardOf(request with { Bandwidth = request.Bandwidth - heldBandwidth });
        return new RouteDecision(_router.JudgePrice(price, reward, request.Class), price, reward);
    }

    /// <summary>The answer to a request for which nothing has room now.</summary>
    public FlowDecision Block(RouteRequest request, Occupancy occupancy)
    {
        _weights.WeighAsIfIdle(request, occupancy);
        var paths = Search(request);
        var reason = paths is null ? DecisionReason.NoPath : DecisionReason.Full;
        return new FlowDecision(new RouteDecision(reason, Price: 0, RewardOf(request)), paths);
    }

    /// <summary>A bounded search by price may miss paths that the one behind a <see cref="Block"/> finds. They serve as well.</summary>
    /// <returns>Null unless the block's paths have room now.</returns>
    public FlowPaths? PathsWithRoomOf(FlowDecision block, RouteRequest request, Occupancy occupancy) =>
        block.Paths is { } paths && paths.Both.All(path => HasRoom(request, path, occupancy)) ? paths : null;

    /// <summary>Whether a path, and its way back, is short enough and avoids all that the request says.</summary>
    public bool MeetsLimits(RouteRequest request, FlowPath path)
    {
        if (!request.AllowsLengthOf(path.Arcs, _graph) || !request.AllowsLengthOf(path.ReturnArcs, _graph))
        {
            return false;
        }

        return !Array.Exists(path.Arcs, arc => request.Avoids(_graph.Arcs[arc]));
    }

    /// <summary>Whether the pools of a path and its way back have room. It divides, because multiplying could overflow.</summary>
    public bool HasRoom(RouteRequest request, FlowPath path, Occupancy occupancy) =>
        path.CrossingsIn(_graph).TrueForAll(use => occupancy.Free[use.Pool] / use.Crossings >= request.Bandwidth);

    private static int CountHops(FlowPaths paths) => paths.Both.Sum(path => path.Arcs.Length);

    private FlowSearch SearchFor(RouteRequest request) => request.IsBidirectional ? _bothWaysSearch.Value : _oneWaySearch;

    /// <summary>
    /// A bidirectional search counts the slower direction of each link. That is too strict for a path that is slower one way in some
    /// links and the other way in others. So if it finds nothing, the paths that are within the limit on the way out are tried too.
    /// </summary>
    private FlowPaths? Search(RouteRequest request)
    {
        var paths = SearchFor(request).Find(request);
        if (paths is not null || !request.IsBidirectional || request.MaxLatencyNs is null)
        {
            return paths;
        }

        if (_slowerGraph.Value.Arcs.SequenceEqual(_graph.Arcs))
        {
            return null;
        }

        paths = _oneWaySearch.Find(request);
        return paths is not null && paths.Both.All(path => MeetsLimits(request, path)) ? paths : null;
    }

    private FlowPaths? FindCheapest(RouteRequest request, Occupancy occupancy)
    {
        // The router prices only the arcs that its search reaches, which is quicker.
        if (!request.NeedsFlowRouter)
        {
            return _router.TryFindPath(request, occupancy) ? new FlowPaths(new FlowPath(_router.Path.ToArray(), ReturnArcs: [])) : null;
        }

        _weights.WeighByPrice(request, occupancy);
        return Search(request);
    }

    /// <summary>If only the backup still works, the traffic is on it, and so it becomes the main path.</summary>
    private FlowPaths? KeepWhatWorks(RouteRequest request, List<FlowPath> usablePaths, Occupancy occupancy)
    {
        if (usablePaths.Count == 0)
        {
            return null;
        }

        if (!request.HasBackup)
        {
            return new FlowPaths(usablePaths[0]);
        }

        // A new plan may have put the two into one risk group.
        if (usablePaths is [var main, var backup] && !_risks.SharedBy(main.Arcs, backup.Arcs).Any())
        {
            return new FlowPaths(main, backup);
        }

        _weights.WeighByPrice(request, occupancy);
        return SearchFor(request).Complete(request, usablePaths[0]);
    }

    /// <summary>Cheaper by more than rounding, or as cheap with fewer hops. A tie is no reason to move a flow.</summary>
    private bool IsBetter(RouteRequest request, FlowPaths candidate, FlowPaths present, Occupancy occupancy)
    {
        var candidatePrice = PriceOf(request, candidate, heldBandwidth: 0, occupancy);
        var presentPrice = PriceOf(request, present, heldBandwidth: 0, occupancy);
        if (Math.Abs(candidatePrice - presentPrice) > presentPrice * Router.RelativeTolerance)
        {
            return candidatePrice < presentPrice;
        }

        return CountHops(candidate) < CountHops(present);
    }

    private double PriceOf(RouteRequest request, FlowPaths paths, long heldBandwidth, Occupancy occupancy)
    {
        var pricePerSecond = 0.0;
        foreach (var (pool, crossings) in paths.Both.SelectMany(path => path.CrossingsIn(_graph)))
        {
            var addedUnits = crossings * (request.Bandwidth - heldBandwidth);
            var free = occupancy.Free[pool] - (crossings * heldBandwidth);
            pricePerSecond += addedUnits * _router.UnitPrice(pool, addedUnits, free, occupancy);
        }

        return pricePerSecond * _model.Routing.Classes[request.Class].HoldingSeconds;
    }

    private double RewardOf(RouteRequest request)
    {
        var directions = request.IsBidirectional ? 2 : 1;
        return directions * _model.Routing.Classes[request.Class].RewardOf(request.Bandwidth);
    }
}
