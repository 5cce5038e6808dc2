using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Plans;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' calls GetStatus and GetTraffic.</summary>
internal sealed class StatusHandlers(DomainRouter router)
{
    public Task<GetStatusResponse> GetStatusAsync(GetStatusRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => GetStatusLocallyAsync(request, domain, call));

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
            Down = pool.IsDown,
        };
    }

    private async Task<GetStatusResponse> GetStatusLocallyAsync(GetStatusRequest request, Domain domain, CallContext call)
    {
        domain.DurableLedger.ExpireDueLeases();
        var (status, classes) = await domain.DurableLedger.RunAsync(
            session => (LedgerStatus.Capture(session), session.Ledger.CountsByClass(session.NowMs)));

        var arrivals = status.Traffic.Sum(type => type.Arrivals) + classes.Sum(counts => counts.Arrivals);
        var admitted = status.Traffic.Sum(type => type.Admitted) + classes.Sum(counts => counts.Admitted);
        var serving = status.ServingPlan;
        var routing = serving.Model.Routing;
        var nodes = request.IncludeNodes ? routing.Nodes : [];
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
            Admitted = admitted,
            Blocked = arrivals - admitted,
            Revenue = status.Earnings.Rewards - status.Earnings.Costs,
            Forecast = serving.Plan.Forecast,
            Bound = serving.Plan.Bound,
            Overrides = { ListOverrides(status) },
            Unit = routing.Unit ?? "",
            DownLinks = { status.ListDown(ElementKind.Link) },
            DownNodes = { status.ListDown(ElementKind.Node) },
            UnitBitsPerSecond = (double?)SpeedUnits.BitsPerSecondOf(routing.Unit),
            ServiceClasses = { routing.Classes.Select(routeClass => routeClass.Name) },
            Nodes = { nodes.Select(ToMessage) },
        };
    }

    private static async Task<GetTrafficResponse> GetTrafficLocallyAsync(Domain domain)
    {
        domain.DurableLedger.ExpireDueLeases();
        var (status, classes, routes) = await domain.DurableLedger.RunAsync(TrafficStatus.Capture);
        var types = status.Traffic.Select(type => new RequestTypeTraffic
        {
            Name = type.Name,
            Seconds = type.Seconds,
            Arrivals = type.Arrivals,
            Ended = type.Ended,
            LeaseSeconds = type.LeaseSeconds,
        });
        return new GetTrafficResponse
        {
            StartTime = status.StartTime.ToTimestamp(),
            RequestTypes = { types },
            Classes = { classes.Select((counts, position) => ToMessage(counts, routes.SizesOf(position), routes.DemandsOf(position))) },
        };
    }

    private static ClassTraffic ToMessage(ClassCounts counts, IEnumerable<SizeCounts> sizes, IEnumerable<DemandCounts> demands) => new()
    {
        Name = counts.Name,
        Seconds = counts.Seconds,
        Arrivals = counts.Arrivals,
        Ended = counts.Ended,
        EndedUnits = counts.EndedUnits,
        UnitSeconds = counts.UnitSeconds,
        Sizes = { sizes.Select(ToMessage) },
        Demands = { demands.Select(ToMessage) },
    };

    private static ModelNode ToMessage(NodeDetails node) =>
        new() { Name = node.Name, Latitude = node.Latitude, Longitude = node.Longitude, Attributes = { node.Attributes.ToDictionary() } };

    private static SizeTraffic ToMessage(SizeCounts size) =>
        new() { MinBandwidth = size.MinBandwidth, Arrivals = size.Arrivals, Units = size.Units };

    private static DemandTraffic ToMessage(DemandCounts demand) =>
        new() { Source = demand.Source, Target = demand.Target, Arrivals = demand.Arrivals, Units = demand.Units };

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
