using AdmissionControl.Core;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// Builds a <see cref="LedgerSession"/> from the journal. A start, a failure of the store and a takeover all use the same steps:
/// <see cref="CreateSession"/>, <see cref="GrantGraces"/> and <see cref="Report"/>. None of them writes to the store. What they change
/// waits in the new session's journal, for the <see cref="JournalThread"/> to append. One thread uses it at a time.
/// </summary>
/// <param name="store">Null if leases are kept in memory only.</param>
/// <param name="isStoreShared">Whether other replicas use the store too.</param>
internal sealed class SessionRecovery(
    ServerOptions options,
    IJournalStore? store,
    LocalPlans localPlans,
    PlanReporter planReporter,
    DomainMetrics metrics,
    DomainLog log,
    bool isStoreShared = false)
{
    private const string MemoryStoreName = "memory";

    private readonly PlanSelector _planSelector = new(localPlans, planReporter, options.Time, store?.Name ?? MemoryStoreName);

    // What the earlier steps found, for the later ones.
    private bool _foundEntries;
    private long _clockUncertaintyMs;
    private int _gracedLeases;
    private int _expiredLeases;

    public JournalClock JournalClock { get; } = new(options.Time);

    /// <summary>Reads the whole store at a cold start, when only the wall clock can tell how long the domain was down.</summary>
    /// <exception cref="StoreException">The store cannot be read.</exception>
    public JournalImage ReadStoreAtStart()
    {
        if (store is null)
        {
            return new JournalImage(MemoryStoreName);
        }

        return JournalImage.Read(store);
    }

    /// <summary>Reads the whole store after a failure. That settles whether the write that failed was stored.</summary>
    /// <exception cref="StoreException">The store cannot be read.</exception>
    public JournalImage ReadStoreAgain()
    {
        var image = JournalImage.Read(store!);
        JournalClock.RecordRead(image);
        return image;
    }

    /// <summary>The first step, and the slow one. The session takes the image over, so the image must not be used again.</summary>
    /// <returns>Null if there is no plan to serve.</returns>
    /// <exception cref="StoreException">The stored plan cannot be read.</exception>
    /// <exception cref="BadFileException">The server's own file has faults, and no stored plan can take its place.</exception>
    public LedgerSession? CreateSession(JournalImage image)
    {
        var journal = store is null ? null : new Journal(image, options.Journal);
        var history = new PlanHistory(image.Values, journal);
        var servingPlan = _planSelector.Select(history);
        if (servingPlan is null)
        {
            return null;
        }

        var ledger = new Ledger(options.Limits, servingPlan.Plan, servingPlan.Version, image.Leases);
        LedgerSession.RestoreOverrides(image.Values, ledger);

        var start = JournalClock.EstimateNow(image);
        _foundEntries = image.LastNumber > 0;
        _clockUncertaintyMs = start.UncertaintyMs;

        // Every session begins with an entry, which records its start time.
        journal?.Touch();
        var clock = new SteadyClock(options.Time, start.LedgerMs);
        return new LedgerSession(ledger, journal, clock, history, servingPlan, new LeaseEventLog(options.Watches.KeptEvents));
    }

    /// <summary>
    /// The second step: gives a grace to each lease whose TTL ran out while nobody could renew it. Call it just before the session
    /// serves, so that the time that recovery takes does not come out of the grace.
    /// </summary>
    public void GrantGraces(LedgerSession session)
    {
        var ledger = session.Ledger;
        var liveBefore = ledger.LiveLeases;
        session.MarkStarted();

        _gracedLeases = ledger.Resume(session.NowMs);

        // Our clock may be behind the true time, so a lease that is about to expire may in truth have expired during the outage.
        _gracedLeases += ledger.GraceLeasesDueWithin(_clockUncertaintyMs, session.NowMs);

        // A lease gets no second grace before it has renewed, so some may have expired.
        _expiredLeases = liveBefore - ledger.LiveLeases;
        session.MoveRecordsToJournal();
    }

    /// <summary>The last step: logs and counts the recovery. Call it once the session is sure to serve.</summary>
    public void Report(LedgerSession session)
    {
        metrics.CountSession(_expiredLeases);
        if (_foundEntries)
        {
            log.Recovered(session.Ledger.LiveLeases, store!.Name, _gracedLeases);
        }

        // On a shared store the session's first entry is stored by now, and with it any plan from the server's own file.
        if (isStoreShared)
        {
            localPlans.Source?.MarkHandledIfStoredIn(session.History);
        }

        var warnings = OverrideWarnings.Find(session.Ledger.Capacities, serving: null, session.ServingPlan.Model);
        warnings.AddRange(OverrideWarnings.FindMissing(session.Ledger.DownElements, session.ServingPlan.Model));
        planReporter.ReportApplied(session.ServingPlan, warnings);
    }

    /// <summary>Does the slow part of <see cref="CreateSession"/> ahead of time, so that a standby takes over quickly.</summary>
    public void WarmUp(JournalImage image)
    {
        var history = new PlanHistory(image.Values, journal: null);
        var newPlan = _planSelector.Preload(history);
        if (newPlan is not null)
        {
            // This ledger is thrown away. Building it makes the JIT compile the code that a takeover runs.
            var ledger = new Ledger(options.Limits, newPlan.Plan, newPlan.Version, new LeaseTable());
            ledger.Resume(0);
        }
    }
}
