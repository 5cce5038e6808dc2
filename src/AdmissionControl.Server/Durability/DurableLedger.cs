using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// The one way to a domain's ledger. It runs one action at a time under a lock, puts the action's changes in the journal's open
/// entry, and holds the result back until the <see cref="JournalThread"/> has stored that entry. The lock is not held during the
/// write, so the changes that come meanwhile share the next entry and the next sync.
/// </summary>
/// <param name="sharedStore">Null unless other replicas may take the domain over.</param>
internal sealed class DurableLedger(DomainMetrics metrics, OutageMonitor? outages = null, ISharedJournalStore? sharedStore = null)
{
    // This bounds memory when the store is slower than the calls.
    private const int MaxWaitingBytes = 16 << 20;

    private const long MinTimeRefreshMs = 1000;

    private readonly Lock _lock = new();
    private volatile LedgerSession? _session;
    private volatile string _unavailableReason = "this server does not lead the domain";

    /// <summary>Wakes the journal's thread. It is set while the journal may have an entry to seal.</summary>
    public ManualResetEventSlim WorkAvailable { get; } = new(initialState: false, spinCount: 0);

    /// <summary>Null on a standby, and while the store is down. Outside an action, only its plans, clock and events may be read.</summary>
    public LedgerSession? Session => _session;

    /// <summary>
    /// Whether this server may answer for the domain. The store would reject the writes of a leader that has been replaced, but a
    /// block or a repeated grant needs no write. So a replica that cannot be sure that it still leads answers nothing.
    /// </summary>
    public bool IsOpen => _session is not null && (sharedStore is null || sharedStore.IsSurelyLeading);

    /// <summary>The error for a call that comes while the ledger is not open, or whose changes could not be stored.</summary>
    public ApiException UnavailableError()
    {
        if (_session is null)
        {
            return new ApiException(StatusCode.Unavailable, _unavailableReason);
        }

        return ApiException.SharedStoreUnreachable();
    }

    /// <summary>
    /// Runs an action under the lock, and gives its result once its changes and all earlier ones are stored. An action that only
    /// reads waits too, because what it saw may not be stored yet.
    /// </summary>
    /// <param name="requiredSession">If it is given, the action runs only if that session is still the current one.</param>
    /// <exception cref="ApiException">The store is down or behind. The action may or may not have taken effect.</exception>
    public ValueTask<T> RunAsync<T>(Func<LedgerSession, T> action, LedgerSession? requiredSession = null)
    {
        T result;
        Task<bool>? stored;
        lock (_lock)
        {
            var session = GetSessionOrThrow(requiredSession);
            result = RunLocked(session, action);
            stored = session.Journal?.Stored;
        }

        // There is nothing to wait for if there is no journal, or if every change is stored already.
        if (stored is null || (stored.IsCompleted && stored.Result))
        {
            return new ValueTask<T>(result);
        }

        return WaitUntilStoredAsync(stored, result);
    }

    /// <summary>
    /// Runs an action under the lock, and returns before its changes are stored. Use it only where no caller is promised the result.
    /// </summary>
    /// <returns>The action's result, or the default if the ledger is not open and the action did not run.</returns>
    public T? RunWithoutWaiting<T>(Func<LedgerSession, T> action)
    {
        lock (_lock)
        {
            if (IsOpen)
            {
                return RunLocked(_session!, action);
            }

            // The session may outlast the outage, if this replica still leads when the shared store is back. So expiry is suspended.
            _session?.Ledger.BeginOutage();
            return default;
        }
    }

    /// <summary>Ends every lease whose TTL has run out. It works in batches, and lets other calls in between them.</summary>
    public void ExpireDueLeases()
    {
        while (true)
        {
            var hasMore = RunWithoutWaiting(static session => session.Ledger.Sweep(session.NowMs));
            if (!hasMore)
            {
                return;
            }

            Thread.Yield();
        }
    }

    /// <summary>Does the work that is needed even while no calls come.</summary>
    public void Tick()
    {
        ExpireDueLeases();
        outages?.LogGraces();
        lock (_lock)
        {
            if (_session is not { } session)
            {
                return;
            }

            // A restart works out how long the server was down from the wall time of the last entry, so that must be right.
            var hasWallClockStepped = session.Clock.SyncWithWallClock();
            if (hasWallClockStepped || IsStoredTimeStale(session))
            {
                RequestEntry(session);
            }
        }
    }

    /// <summary>Stores the ledger's present time, because a replica that takes over counts on from the last entry that it read.</summary>
    public void StoreTimeForStandbys()
    {
        lock (_lock)
        {
            if (sharedStore is not null && IsOpen && _session!.Ledger.LiveLeases > 0)
            {
                RequestEntry(_session);
            }
        }
    }

    /// <summary>Begins to answer calls from this session.</summary>
    public void OpenSession(LedgerSession session)
    {
        lock (_lock)
        {
            _session = session;
        }
    }

    /// <summary>Ends a session whose store has failed. The calls that wait for it fail, as do new ones until another is opened.</summary>
    public void FailSession(LedgerSession session, string reason)
    {
        lock (_lock)
        {
            _unavailableReason = reason;
            if (_session == session)
            {
                _session = null;
            }

            session.Journal?.Fail();
            session.Events.Close();
            WorkAvailable.Set();
        }
    }

    /// <summary>Ends a session in good order, for a handover or a stop. New calls fail from here on.</summary>
    /// <returns>The last entry, if any. The caller must append it, so that the calls that still wait are answered.</returns>
    public Entry? CloseSession(LedgerSession session, string reason)
    {
        lock (_lock)
        {
            var lastEntry = SealEntry(session);
            _unavailableReason = reason;
            _session = null;
            session.Events.Close();
            return lastEntry;
        }
    }

    /// <summary>Takes all the changes since the last entry, for the journal's thread to append.</summary>
    /// <returns>Null if there is nothing to store, or the session has ended.</returns>
    public Entry? SealEntry(LedgerSession session)
    {
        lock (_lock)
        {
            if (_session == session && session.Journal!.HasEntryToSeal)
            {
                return session.SealEntry();
            }

            WorkAvailable.Reset();
            return null;
        }
    }

    private LedgerSession GetSessionOrThrow(LedgerSession? requiredSession)
    {
        var session = _session;
        if (session is null || !IsOpen)
        {
            throw UnavailableError();
        }

        if (requiredSession is not null && requiredSession != session)
        {
            throw UnavailableError();
        }

        if (session.Journal?.WaitingBytes > MaxWaitingBytes)
        {
            outages?.RecordStoreBehind();
            throw new ApiException(StatusCode.ResourceExhausted, "the store is behind; try again shortly");
        }

        return session;
    }

    private T RunLocked<T>(LedgerSession session, Func<LedgerSession, T> action)
    {
        try
        {
            var nowMs = session.Clock.NowMs;
            outages?.BeforeAction(session, nowMs);
            session.NowMs = nowMs;
            return action(session);
        }
        finally
        {
            // An action that throws may already have changed the ledger, and the journal must not miss those changes.
            metrics.CountEndedLeases(session.Ledger.Records);
            session.MoveRecordsToJournal();
            if (session.Journal is { HasEntryToSeal: true } && !WorkAvailable.IsSet)
            {
                WorkAvailable.Set();
            }
        }
    }

    private async ValueTask<T> WaitUntilStoredAsync<T>(Task<bool> stored, T result)
    {
        var wasStored = await stored;
        if (!wasStored)
        {
            throw UnavailableError();
        }

        return result;
    }

    /// <summary>Has an entry written even if nothing has changed, for the sake of the time that it carries.</summary>
    private void RequestEntry(LedgerSession session)
    {
        session.Journal?.Touch();
        WorkAvailable.Set();
    }

    // If this replica dies just as another starts, the other cannot know how old the last entry is, and every lease lasts that much
    // longer. Writing an entry now and then holds that error to a tenth of the time until the next expiry.
    private bool IsStoredTimeStale(LedgerSession session)
    {
        if (sharedStore is null || !IsOpen || session.Ledger.NextDueMs is not { } nextExpiryMs)
        {
            return false;
        }

        var nowMs = session.Clock.NowMs;
        var maxAgeMs = Math.Max(MinTimeRefreshMs, (nextExpiryMs - nowMs) / 10);
        return nowMs - session.LastSealedMs >= maxAgeMs;
    }
}
