using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// Carries the ledger's time from one session to the next. It records, by the monotonic clock, when this process wrote or first read
/// the journal's last entry, and counts on from the ledger's time in that entry. An entry is read only after it is written, so the
/// result may be behind the true time, which makes leases longer, but is never ahead. Only the journal's thread uses it.
/// </summary>
internal sealed class JournalClock(TimeProvider time)
{
    private const long UnknownMs = long.MaxValue;

    /// <summary>The last entry that is known to be in the store.</summary>
    private SeenEntry? _lastStored;

    /// <summary>The last entry that this process tried to append. If the append failed, the store may or may not have it.</summary>
    private SeenEntry? _lastSealed;

    /// <summary>When the store was last known to hold nothing newer than <see cref="_lastStored"/>.</summary>
    private long _upToDateTimestamp;

    /// <summary>Whether this process has seen the domain running. Until then, it cannot tell how long the domain was down.</summary>
    private bool _hasSeenDomainRunning;

    /// <summary>Another replica leads the domain.</summary>
    public void RecordOtherLeader() => _hasSeenDomainRunning = true;

    /// <summary>The store has just been seen to hold nothing new.</summary>
    public void RecordUpToDate() => _upToDateTimestamp = time.GetTimestamp();

    /// <summary>This process is about to append the entry.</summary>
    public void RecordSealed(Entry entry, long ledgerMs)
    {
        _lastSealed = new SeenEntry(EntryId.Of(entry), ledgerMs, time.GetTimestamp(), UncertaintyMs: 0);
    }

    /// <summary>The append has succeeded.</summary>
    public void RecordStored()
    {
        _lastStored = _lastSealed;
        _hasSeenDomainRunning = true;
        RecordUpToDate();
    }

    /// <summary>The image has just been read from the store.</summary>
    public void RecordRead(JournalImage image)
    {
        if (image.LastEntry == _lastSealed?.Id)
        {
            // It is our own entry, so its time is known exactly, even if its append seemed to fail.
            _lastStored = _lastSealed;
        }
        else if (image.LastEntry != _lastStored?.Id)
        {
            RecordEntryOfAnotherWriter(image);
        }

        RecordUpToDate();
    }

    /// <summary>Whether the image lacks an entry that this process has seen stored, as after a restore from a backup.</summary>
    public bool HasStoreGoneBack(JournalImage image)
    {
        if (_lastStored is not { } last)
        {
            return false;
        }

        return image.LastNumber <= last.Id.Number && image.LastEntry != last.Id;
    }

    /// <summary>Works out the ledger's time at which a new session begins.</summary>
    /// <param name="image">The one last given to <see cref="RecordRead"/>, if any was.</param>
    /// <returns>The time, and how much later the true time may be.</returns>
    public (long LedgerMs, long UncertaintyMs) EstimateNow(JournalImage image)
    {
        if (_hasSeenDomainRunning && _lastStored is { } last)
        {
            return (last.LedgerMs + ElapsedMs(last.Timestamp), last.UncertaintyMs);
        }

        // After a cold start only the wall clock can tell how long the service was down.
        var wallMs = time.GetUtcNow().ToUnixTimeMilliseconds();
        return (image.LedgerMsAt(wallMs), UncertaintyMs: 0);
    }

    private void RecordEntryOfAnotherWriter(JournalImage image)
    {
        // The first entry that we read, or one that a restore brought back, may be of any age.
        var uncertaintyMs = UnknownMs;

        var wasWrittenSinceLastRead = _lastStored is not null && !HasStoreGoneBack(image);
        if (wasWrittenSinceLastRead)
        {
            _hasSeenDomainRunning = true;
            uncertaintyMs = ElapsedMs(_upToDateTimestamp);
        }

        _lastStored = new SeenEntry(image.LastEntry, image.Stamp?.LedgerMs ?? 0, time.GetTimestamp(), uncertaintyMs);
    }

    private long ElapsedMs(long timestamp) => time.GetElapsedTime(timestamp).Ticks / TimeSpan.TicksPerMillisecond;

    /// <param name="Timestamp">When this process wrote or first read the entry, by the monotonic clock.</param>
    /// <param name="UncertaintyMs">How long before <paramref name="Timestamp"/> the entry may have been written.</param>
    private readonly record struct SeenEntry(EntryId Id, long LedgerMs, long Timestamp, long UncertaintyMs);
}
