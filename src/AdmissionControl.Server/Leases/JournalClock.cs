using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>The ledger's time at which a term begins.</summary>
/// <param name="DoubtMs">How much later the true time may be.</param>
internal readonly record struct StartTime(long NowMs, long DoubtMs);

/// <summary>
/// Works out the ledger's time between terms. It notes, by the monotonic clock, when this process wrote or first read the
/// journal's last entry, and counts on from the time in that entry. An entry is read only after it is written, so the result
/// may be behind, which makes leases longer, but is never ahead. Only the journal's thread uses it.
/// </summary>
internal sealed class JournalClock(TimeProvider time)
{
    private const long UnknownMs = long.MaxValue;

    private Sighting? _last;
    private Sighting? _inDoubt;
    private long _checkedAt;
    private bool _isWarm;

    /// <summary>Some replica is running the domain, so there is no time down for the wall clock to tell.</summary>
    public void NoteLeader() => _isWarm = true;

    /// <summary>The store has just been seen to hold nothing new.</summary>
    public void NoteUnchanged() => _checkedAt = time.GetTimestamp();

    /// <summary>If the append then fails, the store may or may not have the entry.</summary>
    public void NoteSealed(Entry entry, long ledgerMs) => _inDoubt = new Sighting(EntryId.Of(entry), ledgerMs, time.GetTimestamp(), 0);

    public void NoteStored()
    {
        _last = _inDoubt;
        _isWarm = true;
        NoteUnchanged();
    }

    /// <summary>Whether the image lacks an entry that this process has seen stored.</summary>
    public bool IsAheadOf(JournalImage image) =>
        _last is { } last && image.LastNumber <= last.Entry.Number && image.LastEntry != last.Entry;

    /// <param name="image">Just read from the store.</param>
    public void NoteRead(JournalImage image)
    {
        if (image.LastEntry == _inDoubt?.Entry)
        {
            _last = _inDoubt;
        }
        else if (image.LastEntry != _last?.Entry)
        {
            var isNewlyWritten = _last is not null && !IsAheadOf(image);
            _isWarm |= isNewlyWritten;
            var doubtMs = isNewlyWritten ? ElapsedMs(_checkedAt) : UnknownMs;
            _last = new Sighting(image.LastEntry, image.Stamp?.LedgerMs ?? 0, time.GetTimestamp(), doubtMs);
        }

        NoteUnchanged();
    }

    /// <param name="image">The one last given to <see cref="NoteRead"/>, if any was.</param>
    public StartTime StartOfTerm(JournalImage image)
    {
        if (_isWarm && _last is { } last)
        {
            return new StartTime(last.LedgerMs + ElapsedMs(last.Timestamp), last.DoubtMs);
        }

        // After a cold start only the wall clock can tell how long the service was down.
        return new StartTime(image.LedgerMsAt(time.GetUtcNow().ToUnixTimeMilliseconds()), 0);
    }

    private long ElapsedMs(long timestamp) => time.GetElapsedTime(timestamp).Ticks / TimeSpan.TicksPerMillisecond;

    /// <param name="DoubtMs">How long before <paramref name="Timestamp"/> the entry may have been written.</param>
    private readonly record struct Sighting(EntryId Entry, long LedgerMs, long Timestamp, long DoubtMs);
}
