namespace AdmissionControl.Core;

/// <summary>Explains the decisions of one plan on requests by their ends. Only one thread may use an instance at a time.</summary>
/// <remarks>The decision comes from a <see cref="Router"/>, as the ledger's does, so the two cannot differ.</remarks>
internal sealed class RouteExplanationBuilder(Plan plan)
{
    private readonly Router _router = new(plan);
    private readonly RouteExplanationOfNoPath _noPath = new(plan.Model.Graph);
    private FlowExplanationBuilder? _flows;

    public RouteExplanation Explain(RouteRequest request, Occupancy occupancy)
    {
        if (request.NeedsFlowRouter)
        {
            _flows ??= new FlowExplanationBuilder(plan.Model, _router, _noPath);
            return _flows.Explain(request, occupancy);
        }

        var decision = _router.Decide(request, occupancy);
        if (decision.Reason == DecisionReason.NoPath)
        {
            return _noPath.Explain(decision, request, occupancy.Capacities);
        }

        var hops = _router.Path.ToArray().Select(arc => ExplainHop(plan.Model.Graph.Arcs[arc], request, occupancy)).ToArray();
        if (decision.Reason == DecisionReason.KeptForOthers)
        {
            ExplainedArc.MarkHighestPriced(hops);
        }

        return new RouteExplanation(decision, _router.FindCause(decision, request.Class), [.. hops]);
    }

    private ExplainedArc ExplainHop(GraphArc arc, RouteRequest request, Occupancy occupancy)
    {
        if (occupancy.Room(arc.Pool) < request.Bandwidth)
        {
            return new ExplainedArc(arc, Price: null, IsObstacle: true);
        }

        return new ExplainedArc(arc, _router.PriceOfHop(arc.Pool, request, occupancy), IsObstacle: false);
    }
}
