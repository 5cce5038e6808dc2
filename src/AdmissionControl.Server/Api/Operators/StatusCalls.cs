using Admission.V1;
using AdmissionControl.Core;
using Google.Protobuf.WellKnownTypes;
using Candidate = Admission.V1.Candidate;
using Verdict = Admission.V1.Verdict;

namespace AdmissionControl.Server;

/// <summary>The calls that only look.</summary>
internal static class StatusCalls
{
    public static async Task<GetStatusResponse> GetStatusAsync(Domain domain, Router router, Call call)
    {
        var status = await StatusOfAsync(domain);
        var plan = status.Plan;
        return new GetStatusResponse
        {
            PlanVersion = plan.Version,
            ActiveLeases = status.LiveLeases,
            Pools = { status.Pools.Select((_, pool) => PoolOf(status, pool)) },
            PlanMethod = plan.Kept.Method,
            PlanSource = plan.Kept.Source,
            PlanApplyTime = plan.Kept.ApplyTime.ToTimestamp(),
            PlanFileFaults = { domain.Plans.PlanFileFaults.Select(fault => fault.ToString()) },
            RecentPlans = { status.RecentPlans.Reverse().Select(SummaryOf) },
            Domain = domain.Name,
            Domains = { router.NamesFor(call.Http) },
            Leader = router.LeaderOf(domain) ?? "",
            Admitted = status.Traffic.Sum(type => type.Admitted),
            Blocked = status.Traffic.Sum(type => type.Arrivals - type.Admitted),
            Revenue = status.Earnings.Rewards - status.Earnings.Costs,
            Forecast = plan.Loaded.Plan.Forecast,
            Bound = plan.Loaded.Plan.Bound,
            Overrides = { OverridesOf(status) },
        };
    }

    public static PoolStatus PoolOf(LedgerStatus status, int pool) => new()
    {
        Name = status.Pools[pool].Name,
        Capacity = status.Pools[pool].Capacity,
        Used = status.Pools[pool].Used,
        Overridden = status.Overrides.ContainsKey(status.Pools[pool].Name),
        Price = status.PriceOf(pool),
    };

    public static async Task<GetTrafficResponse> GetTrafficAsync(Domain domain)
    {
        var status = await StatusOfAsync(domain);
        var types = status.Traffic.Select(type => new RequestTypeTraffic
        {
            Name = type.Name,
            Seconds = type.Seconds,
            Arrivals = type.Arrivals,
            Ended = type.Ended,
            LeaseSeconds = type.LeaseSeconds,
        });
        return new GetTrafficResponse { StartTime = status.Start.ToTimestamp(), RequestTypes = { types } };
    }

    public static async Task<ExplainResponse> ExplainAsync(Domain domain, string requestType)
    {
        RequestChecks.Name("request_type", requestType);
        domain.Ledger.Sweep();
        var (serving, rule, occupancy) = await domain.Ledger.RunAsync(
            term => (term.Serving, term.Ledger.Rule, term.Ledger.CopyOccupancy()));
        var (plan, model) = (serving.Loaded.Plan, serving.Loaded.Plan.Model);
        var type = model.RequestTypes.Select(known => known.Name).ToList().IndexOf(requestType);
        var decision = type >= 0 ? rule.Decide(type, occupancy)
            : throw RequestChecks.UnknownType(requestType, serving.Version, model.RequestTypes);
        return new ExplainResponse
        {
            Reason = DecideStep.ReasonOf(decision.Reason),
            Pattern = decision.Admitted ? model.Patterns[decision.Pattern].Name : "",
            PlanVersion = serving.Version,
            Candidates = { Explanation.Of(plan, type, occupancy).Select(candidate => CandidateOf(candidate, plan, occupancy)) },
        };
    }

    private static ValueTask<LedgerStatus> StatusOfAsync(Domain domain)
    {
        domain.Ledger.Sweep();
        return domain.Ledger.RunAsync(LedgerStatus.Of);
    }

    private static IEnumerable<CapacityOverride> OverridesOf(LedgerStatus status)
    {
        if (status.Overrides.Count == 0)
        {
            return [];
        }

        var model = OverrideWarnings.CapacitiesOf(status.Plan.Loaded.Plan.Model);
        return status.Overrides.OrderBy(set => set.Key, StringComparer.Ordinal).Select(set => new CapacityOverride
        {
            Pool = set.Key,
            Capacity = set.Value,
            ModelCapacity = model.TryGetValue(set.Key, out var own) ? own : null,
        });
    }

    private static PlanSummary SummaryOf(KeptPlan plan) => new()
    {
        Version = plan.Version,
        Method = plan.Method,
        Source = plan.Source,
        AppliedBy = plan.By,
        ApplyTime = plan.ApplyTime.ToTimestamp(),
    };

    private static Candidate CandidateOf(Core.Candidate candidate, Plan plan, Occupancy occupancy)
    {
        var (pattern, entry) = (plan.Model.Patterns[candidate.Pattern], candidate.Position is { } position ? plan.Ranking[position] : null);
        var shown = new Candidate
        {
            Pattern = pattern.Name,
            Rank = candidate.Position + 1 ?? 0,
            Index = entry?.Index,
            Verdict = System.Enum.Parse<Verdict>(candidate.Verdict.ToString()),
            ReservedFor = { candidate.Reservations.ToDictionary(
                kept => plan.Model.RequestTypes[kept.RequestType].Name, kept => kept.Units) },
            LiveLeases = occupancy.LiveLeases(candidate.Pattern),
            CongestionCost = pattern.Congestion?.OfOneMore(occupancy.LiveLeases(candidate.Pattern)) ?? 0,
        };
        if (candidate.StoppedAt is var (pool, units))
        {
            (shown.Pool, shown.Units, shown.Free, shown.Headroom) = (
                plan.Model.Pools[pool].Name, units, occupancy.Room(pool), entry!.HeadroomIn(pool));
        }

        return shown;
    }
}
