using AdmissionControl.Server.Cluster;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.HotSwap;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Hosting;

/// <summary>
/// Puts each domain together, with the parts that its store calls for. In memory a domain has no journal. On SQLite it has a
/// <see cref="JournalThread"/>. On etcd it also has a <see cref="Standby"/>, which tells that thread when it may write.
/// </summary>
/// <remarks>It owns the storage. The container disposes of it after the <see cref="DomainRegistry"/>, which depends on it.</remarks>
internal sealed class DomainFactory(ServerOptions options, ServerMetrics serverMetrics, OverloadSignal overload, ILoggerFactory loggers)
    : IDomainFactory, IDisposable
{
    private readonly ILogger _logger = loggers.CreateLogger(LogCategories.Domain);

    public IEnumerable<string> StoredDomains => options.Storage?.Domains ?? [];

    public Domain Create(string name, PlanSource? source)
    {
        var metrics = serverMetrics.ForDomain(name);
        var log = new DomainLog(_logger, name);
        var store = options.Storage?.Open(name);
        var sharedStore = store as ISharedJournalStore;

        var localPlans = new LocalPlans(source);
        var planReporter = new PlanReporter(metrics, log);
        var outages = new OutageMonitor(options, overload, sharedStore, log);
        var ledger = new DurableLedger(metrics, outages, sharedStore);
        var recovery = new SessionRecovery(options, store, localPlans, planReporter, metrics, log, isStoreShared: sharedStore is not null);
        var swapper = new PlanSwapper(ledger, planReporter);

        Standby? standby = null;
        if (options.Storage is ICluster cluster)
        {
            standby = new Standby(name, cluster, sharedStore!, recovery, localPlans, log);
        }

        JournalThread? journalThread = null;
        if (store is not null)
        {
            var appender = new JournalAppender(store, recovery.JournalClock, outages, metrics);
            journalThread = new JournalThread(ledger, appender, recovery, standby, options.LongestWrite, metrics, log);
        }

        PlanFileWatcher? watcher = null;
        if (source?.WatchedFile is { } file)
        {
            watcher = new PlanFileWatcher(file, localPlans, swapper, ledger, planReporter);
        }

        return new Domain
        {
            Name = name,
            DurableLedger = ledger,
            ScanPacer = new ScanPacer(ledger),
            LocalPlans = localPlans,
            PlanSwapper = swapper,
            Metrics = metrics,
            Log = log,
            Standby = standby,
            Recovery = recovery,
            Store = store,
            SharedStore = sharedStore,
            JournalThread = journalThread,
            PlanFileWatcher = watcher,
        };
    }

    public void Dispose() => options.Storage?.Dispose();
}
