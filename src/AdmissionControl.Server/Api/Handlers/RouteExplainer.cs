using System.Runtime.CompilerServices;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Plans;
using CauseMessage = Admission.V1.RouteCause;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Answers Explain for a request by its ends, outside the ledger's lock. It is thread-safe.</summary>
internal sealed class RouteExplainer
{
    // A builder's working space is as large as the graph, so there is one for each plan. It is made on first use, and goes with the plan.
    private readonly ConditionalWeakTable<Plan, SharedBuilder> _builders = [];

    /// <param name="occupancy">A copy that nothing else uses.</param>
    public async Task<ExplainResponse> ExplainAsync(
        RouteTerms terms, ServingPlan serving, Occupancy occupancy, CancellationToken callerGaveUp)
    {
        var model = serving.Model;
        var givenPath = terms.Path is null ? null : ResolvedPath.Resolve(model.Graph, terms);
        if (givenPath?.Fault is { } fault)
        {
            throw PathErrors.Create(fault, terms, serving.Version, model, suggests: true);
        }

        if (!RouteNames.TryResolve(model, givenPath?.Terms ?? terms, out var request, out var unknown))
        {
            throw RouteFields.UnknownNameError(unknown, serving.Version, model, suggests: true);
        }

        var explanation = await BuildExplanationAsync(serving.Plan, request with { Path = givenPath?.Arcs }, occupancy, callerGaveUp);
        var (decision, cause, hops) = explanation;
        var response = new ExplainResponse
        {
            Reason = DecideOperation.ToApiReason(decision.Reason),
            PlanVersion = serving.Version,
            Cause = System.Enum.Parse<CauseMessage>(cause.ToString()),
            Hops = { hops.Select(hop => ToMessage(hop, model, occupancy)) },
            BackupHops = { explanation.BackupHops.Select(hop => ToMessage(hop, model, occupancy)) },
            Price = decision.Reason is DecisionReason.Admitted or DecisionReason.KeptForOthers ? decision.Price : null,
            Reward = decision.Reward,
            ServiceClass = model.Routing.Classes[request.Class].Name,
            Unit = model.Routing.Unit ?? "",
        };
        if (!hops.IsEmpty)
        {
            var latencyNs = hops.Sum(hop => hop.Arc.LatencyNs);
            response.Latency = ProtoDuration.FromNanoseconds(latencyNs);
            response.MaxBandwidth = response.Hops.Min(hop => hop.Capacity);
        }

        return response;
    }

    private static ExplainedHop ToMessage(ExplainedArc hop, Model model, Occupancy occupancy)
    {
        var arc = hop.Arc;
        var pool = model.Pools[arc.Pool];
        return new ExplainedHop
        {
            Pool = pool.Name,
            Link = model.Graph.Links[arc.Link],
            From = model.Graph.Nodes[arc.From],
            To = model.Graph.Nodes[arc.To],
            Attributes = { pool.Ends!.Attributes.ToDictionary() },
            Price = hop.Price,
            Free = occupancy.Room(arc.Pool),
            Capacity = occupancy.Capacity(arc.Pool),
            Obstacle = hop.IsObstacle,
        };
    }

    private async Task<RouteExplanation> BuildExplanationAsync(
        Plan plan, RouteRequest request, Occupancy occupancy, CancellationToken callerGaveUp)
    {
        var (builder, turn) = _builders.GetValue(plan, key => new SharedBuilder(new RouteExplanationBuilder(key), new SemaphoreSlim(1)));

        // An explanation may search a large graph many times. Calls that waited for it on a lock would hold threads that decisions need.
        await turn.WaitAsync(callerGaveUp);
        try
        {
            return builder.Explain(request, occupancy);
        }
        finally
        {
            turn.Release();
        }
    }

    /// <param name="Turn">Held by the one call that is using the builder.</param>
    private sealed record SharedBuilder(RouteExplanationBuilder Builder, SemaphoreSlim Turn);
}
