using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Plans;
using CandidateMessage = Admission.V1.Candidate;
using CoreCandidate = AdmissionControl.Core.Candidate;
using VerdictMessage = Admission.V1.Verdict;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' call Explain, which tells what Decide would answer and why, and takes nothing.</summary>
internal sealed class ExplainHandler(DomainRouter router)
{
    private readonly RouteExplainer _routes = new();

    public Task<ExplainResponse> ExplainAsync(ExplainRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => ExplainLocallyAsync(domain, request, call.Cancellation));

    /// <summary>The fields are checked by the code that checks a Decide, so that both calls give the same errors.</summary>
    private static DecideRequest ToDecideRequest(ExplainRequest request) => new()
    {
        RequestType = request.RequestType,
        Source = request.Source,
        Target = request.Target,
        Bandwidth = request.Bandwidth,
        ServiceClass = request.ServiceClass,
        MaxHops = request.MaxHops,
        MaxLatency = request.MaxLatency,
        AvoidLinks = { request.AvoidLinks },
        AvoidNodes = { request.AvoidNodes },
        Label = request.Label,
        Bidirectional = request.Bidirectional,
        Backup = request.Backup,
        Path = { request.Path },
    };

    private async Task<ExplainResponse> ExplainLocallyAsync(Domain domain, ExplainRequest request, CancellationToken callerGaveUp)
    {
        // The operation is never run.
        var decide = new DecideOperation(ToDecideRequest(request));
        domain.DurableLedger.ExpireDueLeases();

        // The explanation is worked out on a copy of the occupancy, outside the lock.
        var (serving, rule, occupancy) = await domain.DurableLedger.RunAsync(
            session => (session.ServingPlan, session.Ledger.Rule, session.Ledger.CopyOccupancy()));

        if (decide.Route is { } terms)
        {
            return await _routes.ExplainAsync(terms, serving, occupancy, callerGaveUp);
        }

        return ExplainType(decide.RequestType, serving, rule, occupancy);
    }

    private static ExplainResponse ExplainType(string requestType, ServingPlan serving, DecisionRule rule, Occupancy occupancy)
    {
        var model = serving.Model;
        var typeIndex = model.RequestTypes.ToList().FindIndex(type => type.Name == requestType);
        if (typeIndex < 0)
        {
            throw RequestFields.UnknownRequestTypeError(requestType, serving.Version, model.RequestTypes);
        }

        var decision = rule.Decide(typeIndex, occupancy);
        var candidates = Explanation.Of(serving.Plan, typeIndex, occupancy);
        return new ExplainResponse
        {
            Reason = DecideOperation.ToApiReason(decision.Reason),
            Pattern = decision.Admitted ? model.Patterns[decision.Pattern].Name : "",
            PlanVersion = serving.Version,
            Candidates = { candidates.Select(candidate => ToMessage(candidate, serving.Plan, occupancy)) },
        };
    }

    private static CandidateMessage ToMessage(CoreCandidate candidate, Plan plan, Occupancy occupancy)
    {
        var pattern = plan.Model.Patterns[candidate.Pattern];
        var liveLeases = occupancy.LiveLeases(candidate.Pattern);
        var message = new CandidateMessage
        {
            Pattern = pattern.Name,
            Verdict = Enum.Parse<VerdictMessage>(candidate.Verdict.ToString()),
            LiveLeases = liveLeases,
            CongestionCost = pattern.Congestion?.OfOneMore(liveLeases) ?? 0,
        };
        foreach (var reservation in candidate.Reservations)
        {
            message.ReservedFor.Add(plan.Model.RequestTypes[reservation.RequestType].Name, reservation.Units);
        }

        // A pattern that the plan does not rank has no entry.
        if (candidate.Position is not { } position)
        {
            return message;
        }

        var entry = plan.Ranking[position];
        message.Rank = position + 1;
        message.Index = entry.Index;
        if (candidate.StoppedAt is { } stop)
        {
            var (pool, units) = stop;
            message.Pool = plan.Model.Pools[pool].Name;
            message.Units = units;
            message.Free = occupancy.Room(pool);
            message.Headroom = entry.HeadroomIn(pool);
        }

        return message;
    }
}
