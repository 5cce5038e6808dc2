using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Telemetry;
using Prometheus;

namespace AdmissionControl.Server.Api.Monitoring;

/// <summary>
/// The metrics that are read from the ledgers at each scrape, as opposed to those that <see cref="ServerMetrics"/> counts as things
/// happen. They go in a new registry each time, so that no series outlives the pool, class or request type that it describes.
/// </summary>
internal sealed class MetricsSnapshot(MetricFactory factory, Domain domain)
{
    // These are shared among the domains that this server leads, so that no model can flood Prometheus.
    public const int MaxPools = 1000;
    public const int MaxRequestTypes = 250;
    public const int MaxClasses = 250;

    // The links, the nodes and the pools that are down or draining have this many each, beyond the limits above. They are shared only
    // among the domains that have any.
    public const int MaxInTrouble = 1000;

    /// <param name="stopCounting">Ends the wait for a count of broken leases, whose series is then left out.</param>
    public static async Task<CollectorRegistry> CaptureAsync(DomainRegistry domains, CancellationToken stopCounting)
    {
        var readings = await Task.WhenAll(domains.All.Select(domain => DomainReading.TakeAsync(domain, stopCounting)));
        var domainsLed = Math.Max(1, readings.Count(reading => reading.Traffic is not null));
        var domainsInTrouble = Math.Max(1, readings.Count(reading => reading.HasTrouble));
        var maxInTrouble = Math.Max(1, MaxInTrouble / domainsInTrouble);

        var registry = Metrics.NewCustomRegistry();
        var factory = Metrics.WithCustomRegistry(registry);
        foreach (var (domain, traffic) in readings)
        {
            new MetricsSnapshot(factory, domain).AddDomain(traffic, domainsLed, maxInTrouble);
        }

        return registry;
    }

    private void AddDomain(TrafficStatus? traffic, int domainsLed, int maxInTrouble)
    {
        domain.Metrics.CreateCounters();

        var isLeader = traffic is not null;
        var lagSeconds = isLeader ? 0 : domain.Standby?.Lag.TotalSeconds;
        AddFlag("store_up", "Whether this server can use the store.", domain.IsHealthy);
        AddFlag("leader", "Whether this server decides for the domain.", isLeader);
        AddGauge("standby_lag_seconds", "How far this server may be behind the leader.", lagSeconds);

        // A standby reports its file too. In a rolling upgrade, it is the first to be given a new one.
        AddGauge("plan_file_faults", "The faults for which the plan or model file is refused.", domain.LocalPlans.FileFaults.Count);
        if (traffic is null)
        {
            return;
        }

        var status = traffic.Status;
        AddLeasesAndJournal(status);
        AddPlan(status);
        AddDrift(traffic);
        AddTotals(status);
        AddDownElements(status, ElementKind.Link, maxInTrouble);
        AddDownElements(status, ElementKind.Node, maxInTrouble);
        AddPools(status, MaxPools / domainsLed, maxInTrouble);
        AddRequestTypes(status, MaxRequestTypes / domainsLed);
        AddClasses(traffic.Classes.Take(MaxClasses / domainsLed));
    }

    private void AddLeasesAndJournal(LedgerStatus status)
    {
        var isCompacting = domain.DurableLedger.Session?.Journal is { IsTakingSnapshot: true };
        AddGauge("active_leases", "Leases that have not ended.", status.LiveLeases);
        AddGauge("leases_broken", "Live leases whose path or backup is down.", status.BrokenLeases);
        AddGauge("journal_bytes", "The size of what a restart would read.", domain.Metrics.JournalBytes);
        AddFlag("journal_snapshot_running", "Whether the journal is being compacted.", isCompacting);
    }

    private void AddPlan(LedgerStatus status)
    {
        var serving = status.ServingPlan;
        var arrivalRate = serving.Model.RequestTypes.Sum(type => type.ArrivalRate) + ExpectedArrivals.Of(serving.Model).ByClass.Sum();
        AddGauge("plan_version", "The version of the serving plan.", serving.Version);
        AddGauge("plan_apply_time_seconds", "When the serving plan took over, in Unix time.", serving.Info.ApplyTime.ToUnixTimeSeconds());
        AddGauge("plan_forecast", "The revenue a second that the plan expects.", serving.Plan.Forecast);
        AddGauge("plan_bound", "The revenue a second that no policy can pass.", serving.Plan.Bound);
        AddGauge("plan_arrival_rate", "The requests a second that the plan expects.", arrivalRate);

        var unitSize = SpeedUnits.BitsPerSecondOf(serving.Model.Routing.Unit);
        AddGauge("unit_bps", "The bits per second in one unit of the model, if that is a speed.", (double?)unitSize);
    }

    /// <summary>A model with no forecast has nothing to drift from, so it gets no series.</summary>
    private void AddDrift(TrafficStatus traffic)
    {
        var (status, classes, routes) = traffic;
        var model = status.ServingPlan.Model;
        if (!model.HasForecast)
        {
            return;
        }

        var drift = domain.Drift.Measure(model, ArrivalTotals.Of(status.Traffic, classes, routes), status.StartTime);
        AddGauge("traffic_drift_ratio", "How far recent arrival rates are from the plan's, beyond chance.", drift);
    }

    private void AddTotals(LedgerStatus status)
    {
        AddGauge("pools_overridden", "Pools whose capacity an operator has set.", status.Overrides.Count);
        AddGauge("links_down", "Links that have been set down.", status.ListDown(ElementKind.Link).Count());
        AddGauge("nodes_down", "Nodes that have been set down.", status.ListDown(ElementKind.Node).Count());

        var drainingPools = status.Pools.Count(pool => pool.IsDraining);
        var downPoolsInUse = status.Pools.Count(pool => pool.IsDown && pool.Used > 0);
        AddGauge("pools_draining", "Pools that are up, and whose use is above their capacity.", drainingPools);
        AddGauge("pools_down_in_use", "Pools that are down, and in which leases still hold units.", downPoolsInUse);
        AddCounter("rewards_total", "The rewards of admissions.", status.Earnings.Rewards);
        AddCounter("costs_total", "The costs of units held and of congestion.", status.Earnings.Costs);
    }

    /// <summary>A controller may set a link or a node down, but only one that the model has. So it cannot choose a label's value.</summary>
    private void AddDownElements(LedgerStatus status, ElementKind kind, int maxElements)
    {
        var label = kind == ElementKind.Link ? "link" : "node";
        var down = factory.CreateGauge($"admission_{label}_down", $"1 for each {label} that has been set down.", "domain", label);
        foreach (var name in status.ListDown(kind).Take(maxElements))
        {
            down.WithLabels(domain.Name, name).Set(1);
        }
    }

    private void AddPools(LedgerStatus status, int maxPools, int maxInTrouble)
    {
        var used = factory.CreateGauge("admission_pool_used", "The units of a pool that live leases hold.", "domain", "pool");
        var capacity = factory.CreateGauge("admission_pool_capacity", "A pool's capacity, in the model's units.", "domain", "pool");
        var price = factory.CreateGauge("admission_pool_price", "The plan's price for one unit for one second.", "domain", "pool");
        var routePrice = factory.CreateGauge(
            "admission_pool_route_price", "What a request by its ends pays for a pool's next unit for one second.", "domain", "pool");
        var state = factory.CreateGauge("admission_pool_state", "1 for each pool that is down or draining.", "domain", "pool", "state");

        // This choice of pools depends on the operator and the plan, and not on the load, so that series do not come and go.
        var curves = status.ServingPlan.Plan.Prices;
        var usualPools = status.Pools.Index()
            .OrderByDescending(pool => status.Overrides.ContainsKey(pool.Item.Name))
            .ThenByDescending(pool => status.GetPrice(pool.Index))
            .ThenByDescending(pool => curves.ElementAtOrDefault(pool.Index)?.MeanPrice(units: 1, free: 1, capacity: long.MaxValue))
            .Take(maxPools);
        var poolsInTrouble = status.Pools.Index()
            .Where(pool => pool.Item.IsDown || pool.Item.IsDraining)
            .OrderByDescending(pool => pool.Item.Used - pool.Item.Capacity)
            .Take(maxInTrouble)
            .ToList();
        foreach (var (_, pool) in poolsInTrouble)
        {
            state.WithLabels(domain.Name, pool.Name, pool.IsDown ? "down" : "draining").Set(1);
        }

        foreach (var (index, pool) in usualPools.Union(poolsInTrouble))
        {
            used.WithLabels(domain.Name, pool.Name).Set(pool.Used);
            capacity.WithLabels(domain.Name, pool.Name).Set(pool.Capacity);
            price.WithLabels(domain.Name, pool.Name).Set(status.GetPrice(index));
            if (status.GetRoutePrice(index) is { } priceNow)
            {
                routePrice.WithLabels(domain.Name, pool.Name).Set(priceNow);
            }
        }
    }

    private void AddRequestTypes(LedgerStatus status, int maxTypes)
    {
        var decisions = factory.CreateCounter(
            "admission_type_decisions_total",
            "Decisions of the request types that the plan expects most.",
            labelNames: ["domain", "request_type", "reason"]);

        var types = status.ServingPlan.Model.RequestTypes;
        var chosenTypes = status.Traffic.Index().OrderByDescending(traffic => types[traffic.Index].ArrivalRate).Take(maxTypes);
        foreach (var (_, traffic) in chosenTypes)
        {
            AddDecisions(traffic.Name, DecisionReason.Admitted, traffic.Admitted);
            AddDecisions(traffic.Name, DecisionReason.Full, traffic.Full);
            AddDecisions(traffic.Name, DecisionReason.KeptForOthers, traffic.KeptForOthers);
            AddDecisions(traffic.Name, DecisionReason.NotWorthIt, traffic.NotWorthIt);
        }

        void AddDecisions(string requestType, DecisionReason reason, long count) =>
            decisions.WithLabels(domain.Name, requestType, DomainMetrics.LabelOf(reason)).Inc(count);
    }

    private void AddClasses(IEnumerable<ClassCounts> classes)
    {
        var decisions = factory.CreateCounter(
            "admission_class_decisions_total",
            "Decisions of requests by their ends.",
            labelNames: ["domain", "service_class", "reason"]);

        foreach (var counts in classes)
        {
            AddDecisions(counts.Name, DecisionReason.Admitted, counts.Admitted);
            AddDecisions(counts.Name, DecisionReason.Full, counts.Full);
            AddDecisions(counts.Name, DecisionReason.KeptForOthers, counts.KeptForOthers);
            AddDecisions(counts.Name, DecisionReason.NoPath, counts.NoPath);
        }

        void AddDecisions(string serviceClass, DecisionReason reason, long count) =>
            decisions.WithLabels(domain.Name, serviceClass, DomainMetrics.LabelOf(reason)).Inc(count);
    }

    private void AddFlag(string name, string help, bool value) => AddGauge(name, help, value ? 1 : 0);

    /// <param name="value">Null leaves the series out.</param>
    private void AddGauge(string name, string help, double? value)
    {
        if (value is not null)
        {
            factory.CreateGauge($"admission_{name}", help, "domain").WithLabels(domain.Name).Set(value.Value);
        }
    }

    private void AddCounter(string name, string help, double value) =>
        factory.CreateCounter($"admission_{name}", help, "domain").WithLabels(domain.Name).Inc(value);
}
