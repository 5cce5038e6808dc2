using System.Runtime.CompilerServices;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Plans;
using Google.Protobuf.WellKnownTypes;
using CauseMessage = Admission.V1.RouteCause;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Answers Explain for a request by its ends, outside the ledger's lock. It is thread-safe.</summary>
internal sealed class RouteExplainer
{
    private const long NsPerSecond = 1_000_000_000;

    // A builder's working space is as large as the graph, so there is one for each plan. It is made on first use, and goes with the plan.
    private readonly ConditionalWeakTable<Plan, RouteExplanationBuilder> _builders = [];

    /// <param name="occupancy">A copy that nothing else uses.</param>
    public ExplainResponse Explain(RouteTerms terms, ServingPlan serving, Occupancy occupancy)
    {
        var model = serving.Model;
        if (!RouteNames.TryResolve(model, terms, out var request, out var unknown))
        {
            throw RouteFields.UnknownNameError(unknown, serving.Version, model, suggests: true);
        }

        var (decision, cause, hops) = BuildExplanation(serving.Plan, request, occupancy);
        var response = new ExplainResponse
        {
            Reason = DecideOperation.ToApiReason(decision.Reason),
            PlanVersion = serving.Version,
            Cause = System.Enum.Parse<CauseMessage>(cause.ToString()),
            Hops = { hops.Select(hop => ToMessage(hop, model, occupancy)) },
            Price = decision.Reason is DecisionReason.Admitted or DecisionReason.KeptForOthers ? decision.Price : null,
            Reward = decision.Reward,
            ServiceClass = model.Routing.Classes[request.Class].Name,
            Unit = model.Routing.Unit ?? "",
        };
        if (!hops.IsEmpty)
        {
            var latencyNs = hops.Sum(hop => hop.Arc.LatencyNs);
            response.Latency = new Duration { Seconds = latencyNs / NsPerSecond, Nanos = (int)(latencyNs % NsPerSecond) };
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

    private RouteExplanation BuildExplanation(Plan plan, RouteRequest request, Occupancy occupancy)
    {
        var builder = _builders.GetValue(plan, key => new RouteExplanationBuilder(key));
        lock (builder)
        {
            return builder.Explain(request, occupancy);
        }
    }
}
