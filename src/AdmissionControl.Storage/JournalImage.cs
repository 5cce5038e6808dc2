using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>What the entries of a journal add up to.</summary>
public sealed class JournalImage(string storeName)
{
    private const int MaxReadings = 10;

    private readonly Dictionary<int, Grant> _terms = [];
    private readonly Queue<(long Number, long BytesBefore)> _offsets = new();
    private long _bytes;

    public LeaseTable Leases { get; } = new();

    /// <summary>Whatever else the server keeps, by name.</summary>
    public Dictionary<string, byte[]> Values { get; } = [];

    /// <summary>When the last entry was made; null if there is none.</summary>
    public Stamp? Stamp { get; private set; }

    public long LastNumber => LastEntry.Number;

    internal EntryId LastEntry { get; private set; }

    internal int LiveLeases => Enumerable.Range(0, Leases.Slots).Count(slot => Leases[slot].IsLive);

    internal long KeepFrom { get; private set; } = 1;

    /// <summary>The size of the entries that are needed.</summary>
    internal long Bytes => _offsets.TryPeek(out var first) ? _bytes - first.BytesBefore : 0;

    /// <exception cref="StoreException">It cannot be read, now or at all.</exception>
    public static JournalImage Read(IJournalStore store)
    {
        for (var reading = 1; ; reading++)
        {
            try
            {
                return ReadOnce(store);
            }
            catch (JournalChangedException) when (reading < MaxReadings)
            {
                // Nothing is wrong with the store: it has only moved on.
            }
        }
    }

    /// <summary>The ledger's time after an outage. A wall clock that was set back counts as no time.</summary>
    public long LedgerMsAt(long wallMs) => Stamp is { } last ? last.LedgerMs + Math.Max(0, wallMs - last.WallMs) : 0;

    /// <summary>Takes the last entry for one that was made at this time of the wall clock.</summary>
    public void Restamp(long wallMs) => Stamp = Stamp is { } last ? last with { WallMs = wallMs } : null;

    public void Apply(Entry entry)
    {
        if (LastNumber > 0 && entry.Number != LastNumber + 1)
        {
            throw UnreadableStoreException.Damaged(storeName, $"entry {LastNumber + 1} is missing");
        }

        if (!EntryFormat.IsIntact(entry))
        {
            throw UnreadableStoreException.Damaged(storeName, $"entry {entry.Number} does not match its checksum");
        }

        var reader = new EntryReader(entry.Bytes.Span[..^EntryFormat.ChecksumBytes]);
        if (reader.Byte() is > EntryFormat.Version and var version)
        {
            throw UnreadableStoreException.Newer(storeName, version, EntryFormat.Version);
        }

        try
        {
            while (!reader.IsDone)
            {
                Apply((Tag)reader.Byte(), ref reader);
            }
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or KeyNotFoundException)
        {
            throw UnreadableStoreException.Damaged(storeName, $"entry {entry.Number} makes no sense", error);
        }

        _offsets.Enqueue((entry.Number, _bytes));
        LastEntry = EntryId.Of(entry);
        KeepFrom = entry.KeepFrom;
        _bytes += Journal.SizeOf(entry);
        while (_offsets.Peek().Number < KeepFrom)
        {
            _offsets.Dequeue();
        }
    }

    /// <summary>The first entry of a new journal that holds the same.</summary>
    internal Entry ToEntry()
    {
        var writer = new EntryWriter();
        foreach (var (key, value) in Values)
        {
            writer.Write(key, value);
        }

        foreach (var slot in Enumerable.Range(0, Leases.Slots).Where(slot => Leases[slot].Grant is not null))
        {
            writer.Write(slot, Leases[slot]);
        }

        return writer.Seal(1, 1, Stamp ?? default);
    }

    private static JournalImage ReadOnce(IJournalStore store)
    {
        var image = new JournalImage(store.Name);
        var first = 0L;
        foreach (var entry in store.Read())
        {
            first = first == 0 ? entry.Number : first;
            image.Apply(entry);
        }

        if (first > image.KeepFrom)
        {
            throw UnreadableStoreException.Damaged(store.Name, $"entry {image.KeepFrom} is missing");
        }

        return image;
    }

    private static Grant ReadTerms(ref EntryReader reader)
    {
        var (requestType, pattern) = (reader.Text(), reader.Text());
        List<(string, long)> uses = [];
        for (var left = reader.Int32(); left > 0; left--)
        {
            uses.Add((reader.Text(), reader.Int64()));
        }

        return new Grant(requestType, pattern, uses);
    }

    private void Apply(Tag tag, ref EntryReader reader)
    {
        switch (tag)
        {
            case Tag.Terms:
                _terms[reader.Int32()] = ReadTerms(ref reader);
                break;
            case Tag.Lease or Tag.LeaseWithRequest:
                Leases.Apply(new LedgerRecord(RecordKind.Granted, reader.Int32(), Lease: ReadLease(tag, ref reader)));
                break;
            case Tag.Renewed or Tag.Graced or Tag.Ended:
                var kind = tag switch { Tag.Renewed => RecordKind.Renewed, Tag.Graced => RecordKind.Graced, _ => RecordKind.Released };
                Leases.Apply(new LedgerRecord(kind, reader.Int32(), reader.Int64()));
                break;
            case Tag.Forgotten:
                Leases.Apply(new LedgerRecord(RecordKind.Forgotten, reader.Int32()));
                break;
            case Tag.Value:
                Values[reader.Text()] = reader.Bytes().ToArray();
                break;
            case Tag.ValueRemoved:
                Values.Remove(reader.Text());
                break;
            case Tag.Time:
                Stamp = new Stamp(reader.Int64(), reader.Int64());
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(tag));
        }
    }

    private Lease ReadLease(Tag tag, ref EntryReader reader) => new()
    {
        Grant = _terms[reader.Int32()],
        Secret = new LeaseSecret((ulong)reader.Int64(), (uint)reader.Int32()),
        EndMs = reader.Int64(),
        TtlMs = (uint)reader.Int32(),
        PlanVersion = reader.Int32(),
        Stage = (LeaseStage)reader.Byte(),
        Request = tag == Tag.LeaseWithRequest ? new RequestKey((ulong)reader.Int64(), (ulong)reader.Int64()) : default,
    };
}
