using AdmissionControl.Core;
using Microsoft.AspNetCore.Http;
using Prometheus;

namespace AdmissionControl.Server;

/// <summary>
/// The series that are read off the ledgers at each scrape. They go in a fresh registry, so none outlives what it describes.
/// </summary>
internal sealed class Scrape
{
    // Shared among the domains led here, so that no model can flood Prometheus.
    public const int MostPools = 1000;
    public const int MostRequestTypes = 250;

    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory _factory;

    private Scrape() => _factory = Metrics.WithCustomRegistry(_registry);

    public static async Task WriteAsync(HttpContext http, ServerMetrics metrics, Domains domains)
    {
        var scrape = new Scrape();
        var (all, led) = (domains.All.ToList(), Math.Max(1, domains.All.Count(domain => domain.Ledger.IsOpen)));
        all.ForEach(domain => scrape.Add(domain, led));
        http.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        using var text = new MemoryStream();
        await metrics.Registry.CollectAndExportAsTextAsync(text, http.RequestAborted);
        await scrape._registry.CollectAndExportAsTextAsync(text, http.RequestAborted);
        await http.Response.Body.WriteAsync(text.GetBuffer().AsMemory(0, (int)text.Length), http.RequestAborted);
    }

    private void Add(Domain domain, int domainsLed)
    {
        domain.Ledger.Sweep();
        domain.Metrics.Publish();
        var status = domain.Ledger.IsOpen ? domain.Ledger.Peek(LedgerStatus.Of) : null;
        Gauge("store_up", "Whether this server can use the store.", domain.IsHealthy ? 1 : 0);
        Gauge("leader", "Whether this server decides for the domain.", status is null ? 0 : 1);
        Gauge("standby_lag_seconds", "How far this server may be behind the leader.", status is null ? domain.Standby?.Lag.TotalSeconds
            : 0);
        if (status is null)
        {
            return;
        }

        var plan = status.Plan.Loaded.Plan;
        Gauge("active_leases", "Leases that have not ended.", status.LiveLeases);
        Gauge("journal_bytes", "The size of what a restart would read.", domain.Metrics.JournalBytes);
        Gauge("journal_snapshot_running", "Whether the journal is being compacted.", domain.Ledger.Term?.Journal?.IsTakingSnapshot is true
            ? 1 : 0);
        Gauge("plan_version", "The version of the serving plan.", status.Plan.Version);
        Gauge("plan_apply_time_seconds", "When the serving plan took over, in Unix time.", status.Plan.Kept.ApplyTime.ToUnixTimeSeconds());
        Gauge("plan_file_faults", "The faults for which the followed plan file is refused.", domain.Plans.PlanFileFaults.Count);
        Gauge("plan_forecast", "The revenue a second that the plan expects.", plan.Forecast);
        Gauge("plan_bound", "The revenue a second that no policy can pass.", plan.Bound);
        Gauge("plan_arrival_rate", "The requests a second that the plan expects.", plan.Model.RequestTypes.Sum(type => type.ArrivalRate));
        Gauge("traffic_drift_ratio", "How far recent arrival rates are from the plan's, beyond chance.", domain.Drift.Of(status));
        Gauge("pools_overridden", "Pools whose capacity an operator has set.", status.Overrides.Count);
        Gauge("pools_draining", "Pools whose use is above their capacity.", status.Pools.Count(pool => pool.Used > pool.Capacity));
        Counter("rewards_total", "The rewards of admissions.", status.Earnings.Rewards);
        Counter("costs_total", "The costs of units held and of congestion.", status.Earnings.Costs);
        AddPools(domain.Name, status, MostPools / domainsLed);
        AddRequestTypes(domain.Name, status, MostRequestTypes / domainsLed);

        void Gauge(string name, string help, double? value)
        {
            if (value is { } known)
            {
                _factory.CreateGauge($"admission_{name}", help, "domain").WithLabels(domain.Name).Set(known);
            }
        }

        void Counter(string name, string help, double value) =>
            _factory.CreateCounter($"admission_{name}", help, "domain").WithLabels(domain.Name).Inc(value);
    }

    // The choice follows the plan and the operator, not the load, so that series do not come and go.
    private void AddPools(string domain, LedgerStatus status, int most)
    {
        var used = _factory.CreateGauge("admission_pool_used", "The units of a pool that live leases hold.", "domain", "pool");
        var capacity = _factory.CreateGauge("admission_pool_capacity", "A pool's capacity, in the model's units.", "domain", "pool");
        var price = _factory.CreateGauge("admission_pool_price", "The plan's price for one unit for one second.", "domain", "pool");
        foreach (var (position, pool) in status.Pools.Index()
            .OrderByDescending(pool => (status.Overrides.ContainsKey(pool.Item.Name), status.PriceOf(pool.Index))).Take(most))
        {
            used.WithLabels(domain, pool.Name).Set(pool.Used);
            capacity.WithLabels(domain, pool.Name).Set(pool.Capacity);
            price.WithLabels(domain, pool.Name).Set(status.PriceOf(position));
        }
    }

    private void AddRequestTypes(string domain, LedgerStatus status, int most)
    {
        var decisions = _factory.CreateCounter(
            "admission_type_decisions_total", "Decisions of the request types that the plan expects most.", "domain", "request_type",
                "reason");
        foreach (var (type, _) in status.Traffic.Zip(status.Plan.Loaded.Plan.Model.RequestTypes)
            .OrderByDescending(type => type.Second.ArrivalRate).Take(most))
        {
            foreach (var (reason, count) in Enum.GetValues<DecisionReason>()
                .Zip([type.Admitted, type.Full, type.KeptForOthers, type.NotWorthIt]))
            {
                decisions.WithLabels(domain, type.Name, DomainMetrics.LabelOf(reason)).Inc(count);
            }
        }
    }
}
