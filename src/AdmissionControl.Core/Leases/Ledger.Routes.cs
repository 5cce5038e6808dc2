namespace AdmissionControl.Core;

// Requests by their ends. Their leases are renewed, ended and stored like any other, so only the decision and the counting differ.
public sealed partial class Ledger
{
    private readonly RouteMeter _routeMeter = new(plan.Model);

    /// <summary>The totals of the requests by their ends since <see cref="Resume"/>, in the order of the serving model's classes.</summary>
    internal ClassCounts[] CountsByClass(long nowMs) => _routeMeter.MeasureClasses(nowMs);

    /// <summary>
    /// The same requests by their sizes and their ends. This call is quick however many pairs of nodes there are, and its result may be
    /// read outside the lock.
    /// </summary>
    internal RouteArrivals RouteArrivals() => _routeMeter.CopyArrivals();

    private DecideResult DecideRoute(in DecideCommand command, RouteTerms terms, long nowMs)
    {
        var model = _plan.Plan.Model;
        var givenPath = terms.Path is null ? null : ResolvedPath.Resolve(model.Graph, terms);
        if (givenPath?.Fault is { } fault)
        {
            return new DecideResult(DecideOutcome.InvalidPath, _plan.Version) { PathFault = fault };
        }

        terms = givenPath?.Terms ?? terms;
        if (!RouteNames.TryResolve(model, terms, out var request, out var unknown))
        {
            return new DecideResult(DecideOutcome.UnknownName, _plan.Version) { UnknownName = unknown };
        }

        request = request with { Path = givenPath?.Arcs };
        var (decision, paths) = Route(request);
        if (decision.Admitted && LiveLeases >= limits.MaxLiveLeases)
        {
            return new DecideResult(DecideOutcome.TooManyLeases, _plan.Version);
        }

        _routeMeter.CountDecision(request, decision.Reason);
        if (!decision.Admitted)
        {
            return new DecideResult(DecideOutcome.Decided, _plan.Version, decision.Reason);
        }

        var leaseTerms = RouteNames.ToLeaseTerms(model, terms, request);
        var grant = paths is null ? TakeRoutersPath(leaseTerms, command.Label) : TakePaths(leaseTerms, paths, command.Label);
        _plan.Meter.CountReward(decision.Reward);
        CountRouteChange(grant, RecordKind.Granted, nowMs);
        var slot = AddLease(command, grant, nowMs);
        return new DecideResult(DecideOutcome.Decided, _plan.Version, decision.Reason, GetState(slot));
    }

    /// <returns>For a request that needs only one path, the paths are null. The router keeps that one, and so allocates nothing.</returns>
    private FlowDecision Route(in RouteRequest request)
    {
        if (request.NeedsFlowRouter)
        {
            return _plan.FlowRouter!.Decide(request, _plan.Occupancy);
        }

        return new FlowDecision(_plan.Router!.Decide(request, _plan.Occupancy), Paths: null);
    }

    // Capacity is checked again in these two, in every build, so that no bug in a search can overbook a pool.
    private Grant TakeRoutersPath(RouteTerms terms, string? label)
    {
        var path = _plan.Router!.Path;
        if (!_plan.TryTakePath(path, terms.Bandwidth))
        {
            throw new InvalidOperationException("The path that was found would pass a capacity.");
        }

        return new Grant(terms, _plan.Hops.OfPath(path), label);
    }

    private Grant TakePaths(RouteTerms terms, FlowPaths paths, string? label)
    {
        var grant = _plan.Hops.CreateGrant(terms, paths, label);
        if (!_plan.HasRoomFor(grant, held: null))
        {
            throw new InvalidOperationException("The paths that were found would pass a capacity.");
        }

        _plan.AddLeases(grant, 1);
        return grant;
    }

    /// <summary>Counts the start or the end of a lease for a request by its ends.</summary>
    private void CountRouteChange(Grant grant, RecordKind change, long nowMs)
    {
        _routeMeter.CountLeaseChange(grant.Route!, change, nowMs);
        CountCostOfNamedUnits(grant, change, nowMs);
    }

    /// <summary>Starts or ends the cost of the units that a lease holds beyond those of a pattern.</summary>
    private void CountCostOfNamedUnits(Grant grant, RecordKind change, long nowMs)
    {
        var costPerSecond = _plan.CostRateOfNamedUnits(grant);
        if (costPerSecond > 0)
        {
            _plan.Meter.ChangeCostRate(change == RecordKind.Granted ? costPerSecond : -costPerSecond, nowMs);
        }
    }

    /// <summary>Starts to measure requests by their ends, with the leases that are live now.</summary>
    private void RestartRouteMeter(long nowMs)
    {
        _routeMeter.Restart(_plan.Plan.Model, nowMs);
        if (!_plan.HasRoutedLeases)
        {
            return;
        }

        for (var slot = 0; slot < leases.Slots; slot++)
        {
            if (leases[slot].IsLive && leases[slot].Grant!.Route is { } route)
            {
                _routeMeter.CountLeaseChange(route, RecordKind.Granted, nowMs);
            }
        }
    }
}
