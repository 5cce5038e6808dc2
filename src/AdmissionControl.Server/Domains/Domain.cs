using AdmissionControl.Storage;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>One model with its leases, its plans and its store.</summary>
internal sealed class Domain : IDisposable
{
    public static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(100);

    private readonly IJournalStore? _store;
    private readonly Recovery _recovery;
    private readonly JournalThread? _journal;
    private readonly PlanFileFollower? _follower;
    private Term? _recovered;

    /// <param name="source">Null unless the server's own file is for this domain.</param>
    public Domain(string name, ServerOptions options, PlanSource? source, ServerMetrics metrics, OverloadSignal overload, ILogger logger)
    {
        (Name, Metrics, Log, _store) = (name, metrics.Of(name), new DomainLog(logger, name), options.Storage?.Open(name));
        var shared = _store as EtcdStore;
        var outages = new OutageMonitor(options, overload, shared, Log);
        Ledger = new LiveLedger(Metrics, outages, shared);
        Plans = new PlanSwapper(source, Ledger, Metrics, Log);
        _recovery = new Recovery(options, _store, Plans, Metrics, Log);
        Standby = options.Storage is EtcdCluster cluster ? new Standby(name, cluster, shared!, _recovery, Log) : null;
        _journal = _store is null ? null : new JournalThread(this, _store, _recovery, outages, options.LongestWrite);
        _follower = source?.Followed is { } file ? new PlanFileFollower(file, Plans) : null;
    }

    public string Name { get; }

    public LiveLedger Ledger { get; }

    public PlanSwapper Plans { get; }

    public DomainMetrics Metrics { get; }

    public DomainLog Log { get; }

    public DriftMeter Drift { get; } = new();

    /// <summary>Null unless other replicas share the store.</summary>
    public Standby? Standby { get; }

    /// <summary>Whether calls end here, with an answer or with the reason that there is none.</summary>
    public bool AnswersHere => Standby is null || Ledger.IsOpen;

    public bool IsHealthy => Ledger.IsOpen || (Standby is { IsFollowing: true } && (Standby.HasOtherLeader || !_journal!.IsFailing));

    /// <summary>Reads the store and changes nothing in it, so that a server that then fails to listen has used up no grace.</summary>
    /// <returns>False if there is nothing to serve, here or elsewhere.</returns>
    public bool Recover()
    {
        if (Standby is not null)
        {
            Standby.CatchUp();
            return true;
        }

        _recovered = _recovery.Recover();
        return _recovered is not null;
    }

    /// <summary>Begins to answer from what <see cref="Recover"/> read. Graces count from here.</summary>
    public void Resume()
    {
        if (_recovered is { } term)
        {
            _recovered = null;
            _recovery.Resume(term);
            Ledger.Begin(term);
        }
    }

    public void Start()
    {
        if (Ledger.Term is { } term)
        {
            _recovery.Report(term);
        }

        _journal?.Start();
    }

    /// <summary>What must happen even while no calls come.</summary>
    public void Tick()
    {
        Ledger.Tick();
        _journal?.CheckForHang();
    }

    /// <summary>Stores what has been decided, and lets another replica lead.</summary>
    public void HandOver() => _journal?.HandOver();

    public Task FollowPlanFileAsync() => _follower?.CheckAsync() ?? Task.CompletedTask;

    public void BeginToStop()
    {
        Ledger.StoreTimeForStandbys();
        _journal?.BeginToStop();
    }

    public void Dispose()
    {
        if (_journal?.Stop() is not false)
        {
            _journal?.Dispose();
            _store?.Dispose();
        }
    }
}
