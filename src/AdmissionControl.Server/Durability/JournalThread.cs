using System.Diagnostics;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// The thread that writes one domain's journal. While a session is open it seals and appends one entry after another, each with every
/// change that came while the last was written. When the session ends it opens the next: by reading the store again, or among
/// replicas by waiting to become the leader. It is a thread of its own because a sync to disk blocks.
/// </summary>
/// <param name="election">Null unless other replicas share the store.</param>
/// <param name="writeTimeout">It comes from <see cref="ServerOptions.LongestWrite"/>.</param>
internal sealed class JournalThread(
    DurableLedger ledger,
    JournalAppender appender,
    SessionRecovery recovery,
    ILeaderElection? election,
    TimeSpan writeTimeout,
    DomainMetrics metrics,
    DomainLog log) : IDisposable
{
    private const string TrialKey = "trial";
    private const int TrialBytes = 128 * 1024;

    private static readonly TimeSpan IdleTimeBeforeTidying = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MinRetryPause = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _stopping = new();
    private Thread? _thread;
    private string? _lastFailure;
    private volatile bool _isHandingOver;

    /// <summary>Whether the store has failed since a session was last opened.</summary>
    public bool IsFailing => _lastFailure is not null;

    public void Start()
    {
        _thread = new Thread(Run) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    /// <summary>
    /// Fails the calls that wait for a write that has passed its timeout. Another thread must call it, since this one is blocked in
    /// the write. If the write ever returns, this thread opens a new session.
    /// </summary>
    public void FailIfWriteHangs()
    {
        if (appender.CurrentWriteDuration > writeTimeout && ledger.Session is { } session)
        {
            HandleStoreFailure(session, $"{appender.StoreName}: a write has taken over {writeTimeout.TotalSeconds} s");
        }
    }

    /// <summary>Asks the thread to store what has been decided, and then to resign so that another replica leads.</summary>
    public void RequestHandover()
    {
        if (ledger.Session is not null)
        {
            _isHandingOver = true;
            ledger.WorkAvailable.Set();
        }
    }

    /// <summary>Asks the thread to store what has been decided, and then to end.</summary>
    public void RequestStop()
    {
        _stopping.Cancel();
        ledger.WorkAvailable.Set();
    }

    /// <summary>Asks the thread to end, and waits for it.</summary>
    /// <returns>False if a write hangs, in which case the thread still uses the store.</returns>
    public bool TryStop()
    {
        RequestStop();
        return _thread is null || _thread.Join(StopTimeout);
    }

    public void Dispose() => _stopping.Dispose();

    private void Run()
    {
        var pause = TimeSpan.Zero;
        while (TryRunSession(pause))
        {
            if (election is not null)
            {
                election.Resign();
                log.StoppedLeading();
            }

            pause = IsFailing ? MinRetryPause : TimeSpan.Zero;
        }
    }

    /// <summary>
    /// Runs one session from start to end. No reference to the session outlives this call, so that its leases can be collected while
    /// those of the next are read.
    /// </summary>
    /// <returns>False if the server stopped before a session could be opened.</returns>
    private bool TryRunSession(TimeSpan pause)
    {
        // A single server has opened its first session before this thread starts.
        var session = ledger.Session ?? RecoverWithRetries(pause);
        if (session is null)
        {
            return false;
        }

        try
        {
            WriteUntilSessionEnds(session);
        }
        catch (StoreException error)
        {
            HandleStoreFailure(session, error.Message);
        }

        return true;
    }

    private void WriteUntilSessionEnds(LedgerSession session)
    {
        while (ledger.Session == session)
        {
            var entry = ledger.SealEntry(session);
            if (entry is not null)
            {
                appender.Append(session, entry.Value);
            }

            if (_stopping.IsCancellationRequested || _isHandingOver)
            {
                StoreLastEntryAndClose(session);
            }
            else if (entry is null && ledger.Session == session)
            {
                TidyOrWaitForWork();
            }
        }
    }

    private void TidyOrWaitForWork()
    {
        var hasWork = ledger.WorkAvailable.Wait(IdleTimeBeforeTidying);
        if (hasWork)
        {
            return;
        }

        var hasMoreToTidy = appender.Tidy();
        if (!hasMoreToTidy)
        {
            ledger.WorkAvailable.Wait();
        }
    }

    private void StoreLastEntryAndClose(LedgerSession session)
    {
        var reason = _isHandingOver ? "the domain is changing leaders" : "the server is stopping";
        var lastEntry = ledger.CloseSession(session, reason);
        if (lastEntry is not null)
        {
            appender.Append(session, lastEntry.Value);
        }
    }

    /// <returns>Null if the server stops first.</returns>
    private LedgerSession? RecoverWithRetries(TimeSpan pause)
    {
        while (!_stopping.Token.WaitHandle.WaitOne(pause))
        {
            var start = Stopwatch.GetTimestamp();
            try
            {
                var image = ReadJournalAsWriter();
                if (image is null)
                {
                    return null;
                }

                return RecoverAndOpen(image);
            }
            catch (StoreException error)
            {
                LogFailureOnce(error.Message);
                election?.Resign();

                // A single server reads its whole store at each try. Pausing for as long as that took keeps a large store from
                // using a whole core while the disk is full.
                pause = MinRetryPause;
                if (election is null)
                {
                    pause += Stopwatch.GetElapsedTime(start);
                }
            }
        }

        return null;
    }

    /// <returns>All that is stored, once this server is the only one that may write; null if it stops first.</returns>
    private JournalImage? ReadJournalAsWriter()
    {
        if (election is null)
        {
            return recovery.ReadStoreAgain();
        }

        return election.WaitForLeadership(_stopping.Token);
    }

    private LedgerSession RecoverAndOpen(JournalImage image)
    {
        var session = recovery.CreateSession(image) ?? throw new StoreException($"{appender.StoreName} has lost its plan");

        // The first entry proves that the store takes writes. After a failure it is padded, because a nearly full disk would take
        // a small entry and fail the next, and readiness would flap.
        if (IsFailing)
        {
            session.Journal!.Set(TrialKey, new byte[TrialBytes]);
            session.Journal.Set(TrialKey, null);
        }

        appender.Append(session, session.SealEntry());
        recovery.GrantGraces(session);
        recovery.Report(session);

        _lastFailure = null;
        _isHandingOver = false;
        ledger.OpenSession(session);
        return session;
    }

    private void HandleStoreFailure(LedgerSession session, string cause)
    {
        ledger.FailSession(session, "the store cannot be written; the server's log says why");
        metrics.CountStoreFailure();
        LogFailureOnce(cause);
    }

    private void LogFailureOnce(string cause)
    {
        var previousCause = Interlocked.Exchange(ref _lastFailure, cause);
        if (cause != previousCause)
        {
            log.StoreFailed(cause);
        }
    }
}
