using AdmissionControl.Server.Cluster;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.HotSwap;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Domains;

/// <summary>
/// One independent network: a model with its leases, its plans and its journal. Domains share nothing. This class holds a domain's
/// parts, which an <see cref="IDomainFactory"/> puts together, and starts and stops them.
/// </summary>
/// <remarks>To start one, call <see cref="ReadStore"/>, <see cref="OpenFirstSession"/> and <see cref="Start"/>, in that order.</remarks>
internal sealed class Domain : IDisposable
{
    private LedgerSession? _firstSession;

    public required string Name { get; init; }

    public required DurableLedger DurableLedger { get; init; }

    public required ScanPacer ScanPacer { get; init; }

    public required LocalPlans LocalPlans { get; init; }

    public required PlanSwapper PlanSwapper { get; init; }

    public required DomainMetrics Metrics { get; init; }

    public required DomainLog Log { get; init; }

    public DriftMeter Drift { get; } = new();

    /// <summary>Null unless other replicas share the store.</summary>
    public required Standby? Standby { get; init; }

    public required SessionRecovery Recovery { private get; init; }

    /// <summary>Null if leases are kept in memory only.</summary>
    public required IJournalStore? Store { private get; init; }

    /// <summary>The same store, if other replicas share it; otherwise null.</summary>
    public required ISharedJournalStore? SharedStore { private get; init; }

    /// <summary>Null if leases are kept in memory only.</summary>
    public required JournalThread? JournalThread { private get; init; }

    /// <summary>Null unless the server watches a plan file for this domain.</summary>
    public required PlanFileWatcher? PlanFileWatcher { private get; init; }

    /// <summary>Whether calls are handled here, and not forwarded. A single server handles them even while its store is down.</summary>
    public bool IsHandledLocally => Standby is null || DurableLedger.IsOpen;

    /// <summary>Whether this replica acts as the leader, but the shared store shows that it no longer is.</summary>
    public bool IsDeposed => SharedStore is { IsDeposed: true };

    /// <summary>Whether this server can answer for the domain, by itself or through a leader.</summary>
    public bool IsHealthy
    {
        get
        {
            if (DurableLedger.IsOpen)
            {
                return true;
            }

            if (Standby is not { IsFollowing: true })
            {
                return false;
            }

            return Standby.HasOtherLeader || !JournalThread!.IsFailing;
        }
    }

    /// <summary>Reads the store and changes nothing in it, so that a server that then fails to listen has used up no grace.</summary>
    /// <returns>False if there is nothing to serve, here or on another replica.</returns>
    public bool ReadStore()
    {
        if (Standby is not null)
        {
            Standby.CatchUp();
            return true;
        }

        _firstSession = Recovery.CreateSession(Recovery.ReadStoreAtStart());
        return _firstSession is not null;
    }

    /// <summary>
    /// Begins to answer from what <see cref="ReadStore"/> read. Graces count from here. It does nothing on a replica, whose sessions
    /// begin when it wins the domain.
    /// </summary>
    public void OpenFirstSession()
    {
        if (_firstSession is not { } session)
        {
            return;
        }

        _firstSession = null;
        Recovery.GrantGraces(session);
        DurableLedger.OpenSession(session);
    }

    /// <summary>Begins to write to the store, or on a replica to follow it.</summary>
    public void Start()
    {
        if (DurableLedger.Session is { } session)
        {
            Recovery.Report(session);
        }

        JournalThread?.Start();
    }

    /// <summary>Does the work that is needed even while no calls come.</summary>
    public void Tick()
    {
        DurableLedger.Tick();
        JournalThread?.FailIfWriteHangs();
    }

    /// <summary>Ends the session, after storing what has been decided if it still can, and lets another replica lead.</summary>
    public void RequestHandover() => JournalThread?.RequestHandover();

    public Task PollPlanFileAsync() => PlanFileWatcher?.PollAsync() ?? Task.CompletedTask;

    /// <summary>Begins to stop, so that many domains can stop side by side. <see cref="Dispose"/> waits for the end.</summary>
    public void RequestStop()
    {
        DurableLedger.StoreTimeForStandbys();
        JournalThread?.RequestStop();
    }

    public void Dispose()
    {
        if (JournalThread is null)
        {
            return;
        }

        // If a write hangs, the thread still uses the store, which must then be left open.
        var hasStopped = JournalThread.TryStop();
        if (hasStopped)
        {
            JournalThread.Dispose();
            Store?.Dispose();
        }
    }
}
