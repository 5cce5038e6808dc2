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
        if (!RouteNames.TryResolve(model, terms, out var request, out var unknown))
        {
            return new DecideResult(DecideOutcome.UnknownName, _plan.Version) { UnknownName = unknown };
        }

        var router = _plan.Router!;
        var decision = router.Decide(request, _plan.Occupancy);
        if (decision.Admitted && LiveLeases >= limits.MaxLiveLeases)
        {
            return new DecideResult(DecideOutcome.TooManyLeases, _plan.Version);
        }

        _routeMeter.CountDecision(request, decision.Reason);
        if (!decision.Admitted)
        {
            return new DecideResult(DecideOutcome.Decided, _plan.Version, decision.Reason);
        }

        var grant = new Grant(RouteNames.ToLeaseTerms(model, terms, request), _plan.Hops.OfPath(router.Path), command.Label);

        // Capacity is checked again here, in every build, so that no bug in the search can overbook a pool.
        if (!_plan.TryTakePath(router.Path, request.Bandwidth))
        {
            throw new InvalidOperationException($"A path from node {request.Source} to node {request.Target} would pass a capacity.");
        }

        _plan.Meter.CountReward(decision.Reward);
        CountRouteChange(grant, RecordKind.Granted, nowMs);
        var slot = AddLease(command, grant, nowMs);
        return new DecideResult(DecideOutcome.Decided, _plan.Version, decision.Reason, GetState(slot));
    }

    /// <summary>Counts the start or the end of a lease for a request by its ends.</summary>
    private void CountRouteChange(Grant grant, RecordKind change, long nowMs)
    {
        _routeMeter.CountLeaseChange(grant.Route!, change, nowMs);

        var costPerSecond = _plan.CostRateOfRoute(grant);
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
