using System.Diagnostics;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>Makes the <see cref="JournalThread"/>'s writes to the store, and times them.</summary>
internal sealed class JournalAppender(IJournalStore store, JournalClock clock, OutageMonitor outages, DomainMetrics metrics)
{
    public string StoreName => store.Name;

    /// <summary>How long the write in progress has taken, in real time; null if there is none.</summary>
    public TimeSpan? CurrentWriteDuration => outages.CurrentWriteDuration;

    /// <summary>Stores an entry durably, and then releases the answers that wait for it.</summary>
    /// <exception cref="StoreException">The write failed. The entry may or may not be stored.</exception>
    public void Append(LedgerSession session, Entry entry)
    {
        var start = Stopwatch.GetTimestamp();
        clock.RecordSealed(entry, session.LastSealedMs);
        outages.BeginWrite();
        try
        {
            store.Append(entry);
        }
        finally
        {
            outages.EndWrite();
        }

        clock.RecordStored();

        // The entry would survive a power cut from here on, so its callers may have their answers.
        session.Journal!.Confirm();
        metrics.CountCommit(Stopwatch.GetElapsedTime(start), session.Journal.Bytes);
    }

    /// <summary>Deletes some entries that are no longer needed. It is timed as a write, because calls wait if it hangs.</summary>
    /// <returns>Whether there is more to delete.</returns>
    public bool Tidy()
    {
        outages.BeginWrite();
        try
        {
            return store.Tidy();
        }
        finally
        {
            outages.EndWrite();
        }
    }
}
