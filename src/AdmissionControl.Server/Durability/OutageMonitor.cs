using System.Diagnostics;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// Notices when a session goes on but renewals cannot be answered: a slow write, an unreachable store, a paused process or overload.
/// Leases that expire at such a time get the same grace as after a restart.
/// </summary>
/// <param name="sharedStore">Null unless other replicas share the store.</param>
internal sealed class OutageMonitor(ServerOptions options, OverloadSignal serverOverload, ISharedJournalStore? sharedStore, DomainLog log)
{
    private const long NotWriting = 0;

    // A tick runs an action ten times per second, so a longer gap means that the process was paused. An injected clock may jump.
    private readonly bool _detectsPauses = options.Time == TimeProvider.System;

    // The server's signal is for all domains. This one is for the calls that this domain rejects by itself.
    private readonly OverloadSignal _storeBehind = new(options);
    private long _writeStartTimestamp = NotWriting;
    private int _unloggedGraces;

    /// <summary>How long the write in progress has taken, in real time; null if there is none.</summary>
    public TimeSpan? CurrentWriteDuration
    {
        get
        {
            var start = Volatile.Read(ref _writeStartTimestamp);
            if (start == NotWriting)
            {
                return null;
            }

            return Stopwatch.GetElapsedTime(start);
        }
    }

    private bool IsOverloaded => serverOverload.IsActive || _storeBehind.IsActive;

    /// <summary>A call was rejected because too many changes wait for the store.</summary>
    public void RecordStoreBehind() => _storeBehind.RecordRejection();

    public void BeginWrite() => Volatile.Write(ref _writeStartTimestamp, Stopwatch.GetTimestamp());

    public void EndWrite() => Volatile.Write(ref _writeStartTimestamp, NotWriting);

    /// <summary>
    /// Suspends expiry during an outage, and gives the graces after one. It runs under the ledger's lock before every action, so
    /// before any lease can expire at this time.
    /// </summary>
    public void BeforeAction(LedgerSession session, long nowMs)
    {
        var isStoreStalled = sharedStore is { IsFailing: true } || CurrentWriteDuration > options.StallThreshold;
        if (isStoreStalled)
        {
            session.Ledger.BeginOutage();
            return;
        }

        // Overload may never end, so it does not suspend expiry. Instead each lease gets its grace when its TTL runs out.
        var wasPaused = _detectsPauses && nowMs - session.NowMs > options.StallThreshold.TotalMilliseconds;
        if (session.Ledger.IsExpirySuspended || wasPaused || IsOverloaded)
        {
            var graced = session.Ledger.EndOutage(nowMs);
            Interlocked.Add(ref _unloggedGraces, graced);
        }
    }

    /// <summary>Logs the graces given since the last call. During overload it waits, so that they take one line.</summary>
    public void LogGraces()
    {
        if (Volatile.Read(ref _unloggedGraces) > 0 && !IsOverloaded)
        {
            var graced = Interlocked.Exchange(ref _unloggedGraces, 0);
            log.Graced(graced);
        }
    }
}
