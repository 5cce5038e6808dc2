using Admission.V1;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Plans;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' calls GetStatus and GetTraffic.</summary>
internal sealed class StatusHandlers(DomainRouter router)
{
    public Task<GetStatusResponse> GetStatusAsync(GetStatusRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => GetStatusLocallyAsync(domain, call));

    public Task<GetTrafficResponse> GetTrafficAsync(GetTrafficRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, GetTrafficLocallyAsync);

    public static PoolStatus ToPoolStatus(LedgerStatus status, int poolIndex)
    {
        var pool = status.Pools[poolIndex];
        var ends = status.GetEnds(poolIndex);
        return new PoolStatus
        {
            Name = pool.Name,
            Capacity = pool.Capacity,
            Used = pool.Used,
            Overridden = status.Overrides.ContainsKey(pool.Name),
            Price = status.GetPrice(poolIndex),
            From = ends?.From ?? "",
            To = ends?.To ?? "",
            Link = ends?.Link ?? "",
            TwoWay = ends?.TwoWay ?? false,
            RoutePrice = status.GetRoutePrice(poolIndex),
        };
    }

    private async Task<GetStatusResponse> GetStatusLocallyAsync(Domain domain, CallContext call)
    {
        var status = await CaptureStatusAsync(domain);
        var serving = status.ServingPlan;
        return new GetStatusResponse
        {
            PlanVersion = serving.Version,
            ActiveLeases = status.LiveLeases,
            Pools = { status.Pools.Select((_, poolIndex) => ToPoolStatus(status, poolIndex)) },
            PlanMethod = serving.Info.Method,
            PlanSource = serving.Info.Source,
            PlanApplyTime = serving.Info.ApplyTime.ToTimestamp(),
            PlanFileFaults = { domain.LocalPlans.FileFaults.Select(fault => fault.ToString()) },
            RecentPlans = { status.RecentPlans.Reverse().Select(ToPlanSummary) },
            Domain = domain.Name,
            Domains = { router.ListDomains(call.Http) },
            Leader = router.FindLeaderUrl(domain) ?? "",
            Admitted = status.Traffic.Sum(type => type.Admitted),
            Blocked = status.Traffic.Sum(type => type.Arrivals - type.Admitted),
            Revenue = status.Earnings.Rewards - status.Earnings.Costs,
            Forecast = serving.Plan.Forecast,
            Bound = serving.Plan.Bound,
            Overrides = { ListOverrides(status) },
            Unit = serving.Model.Routing.Unit ?? "",
        };
    }

    private static async Task<GetTrafficResponse> GetTrafficLocallyAsync(Domain domain)
    {
        var status = await CaptureStatusAsync(domain);
        var types = status.Traffic.Select(type => new RequestTypeTraffic
        {
            Name = type.Name,
            Seconds = type.Seconds,
            Arrivals = type.Arrivals,
            Ended = type.Ended,
            LeaseSeconds = type.LeaseSeconds,
        });
        return new GetTrafficResponse { StartTime = status.StartTime.ToTimestamp(), RequestTypes = { types } };
    }

    private static ValueTask<LedgerStatus> CaptureStatusAsync(Domain domain)
    {
        domain.DurableLedger.ExpireDueLeases();
        return domain.DurableLedger.RunAsync(LedgerStatus.Capture);
    }

    private static IEnumerable<CapacityOverride> ListOverrides(LedgerStatus status)
    {
        if (status.Overrides.Count == 0)
        {
            yield break;
        }

        var modelCapacities = OverrideWarnings.GetCapacities(status.ServingPlan.Model);
        foreach (var (pool, capacity) in status.Overrides.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            var message = new CapacityOverride { Pool = pool, Capacity = capacity };
            if (modelCapacities.TryGetValue(pool, out var modelCapacity))
            {
                message.ModelCapacity = modelCapacity;
            }

            yield return message;
        }
    }

    private static PlanSummary ToPlanSummary(StoredPlanInfo plan) => new()
    {
        Version = plan.Version,
        Method = plan.Method,
        Source = plan.Source,
        AppliedBy = plan.AppliedBy,
        ApplyTime = plan.ApplyTime.ToTimestamp(),
    };
}
