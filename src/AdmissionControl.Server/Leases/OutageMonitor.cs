using System.Diagnostics;
using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>
/// Notices the stretches in which a term runs on but renewals cannot be answered, so that they earn the same grace as a restart.
/// </summary>
/// <param name="shared">The store, if it is etcd.</param>
internal sealed class OutageMonitor(ServerOptions options, OverloadSignal overload, EtcdStore? shared, DomainLog log)
{
    // Ticks make a step ten times a second, so a longer gap means that the process stood still. An injected clock may jump.
    private readonly bool _detectsPauses = options.Time == TimeProvider.System;

    // The server's signal is for all domains. This one is for the calls that this domain refuses by itself.
    private readonly OverloadSignal _storeBehind = new(options);
    private long _writingSince;
    private int _unreportedGraces;

    /// <summary>How long the write in progress has taken, in real time; null if there is none.</summary>
    public TimeSpan? WriteTime
    {
        get
        {
            var since = Volatile.Read(ref _writingSince);
            return since == 0 ? null : Stopwatch.GetElapsedTime(since);
        }
    }

    private bool IsOverloaded => overload.IsRefusingControllers || _storeBehind.IsRefusingControllers;

    /// <summary>A call was refused because too many changes wait for the store.</summary>
    public void NoteStoreBehind() => _storeBehind.NoteRefusal();

    public void BeginWrite() => Volatile.Write(ref _writingSince, Stopwatch.GetTimestamp());

    public void EndWrite() => Volatile.Write(ref _writingSince, 0);

    /// <summary>Runs under the ledger's lock, before any lease can be found due at this time.</summary>
    public void BeforeStep(Term term, long nowMs)
    {
        if (shared is { IsFailing: true } || WriteTime > options.LongestStall)
        {
            term.Ledger.BeginOutage();
            return;
        }

        // Overload may have no end, so it does not hold expiry up: each lease gets its grace as it falls due.
        var wasPaused = _detectsPauses && nowMs - term.NowMs > options.LongestStall.TotalMilliseconds;
        if (term.Ledger.IsExpirySuspended || wasPaused || IsOverloaded)
        {
            Interlocked.Add(ref _unreportedGraces, term.Ledger.EndOutage(nowMs));
        }
    }

    /// <summary>Logs the graces given since the last report, in one line once the overload is over.</summary>
    public void Report()
    {
        if (Volatile.Read(ref _unreportedGraces) > 0 && !IsOverloaded)
        {
            log.Graced(Interlocked.Exchange(ref _unreportedGraces, 0));
        }
    }
}
