using System.Text;
using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>The state that results from replaying a journal's entries: its leases, its named values and its last time.</summary>
/// <remarks>
/// <para>
/// Every recovery starts from an image. After a restart or a failed write, the caller gets one with <see cref="Read"/>. A standby
/// keeps one and applies the leader's entries as they appear, so that it has little left to read at a takeover. The image may
/// include changes whose answers were never sent. That is safe: a retry with the same request id finds such a lease, and
/// otherwise it ends by its TTL.
/// </para>
/// <para>
/// To serve from an image, the caller constructs a <see cref="Journal"/> on it and a <see cref="Ledger"/> on its
/// <see cref="Leases"/>. They take over its tables without copying them, so the caller must apply no more entries to the image.
/// Only one thread may use an image at a time.
/// </para>
/// </remarks>
/// <param name="storeName">What to call the store in messages.</param>
public sealed class JournalImage(string storeName)
{
    private const int MaxReadAttempts = 10;

    private readonly GrantReader _grants = new();
    private readonly LeaseNoteReader _notes = new();

    // For each entry that is still needed, the total size of the entries applied before it.
    private readonly Queue<(long Number, long BytesBefore)> _neededEntries = new();
    private long _appliedBytes;

    public LeaseTable Leases { get; } = new();

    /// <summary>Whatever else the server has stored with <see cref="Journal.Set"/>, such as plans and capacities.</summary>
    public Dictionary<string, byte[]> Values { get; } = [];

    /// <summary>When the last entry was sealed, or null if there is none.</summary>
    public Stamp? Stamp { get; private set; }

    /// <summary>The number of the last entry, or zero if there is none.</summary>
    public long LastNumber => LastEntry.Number;

    internal EntryId LastEntry { get; private set; }

    internal int CountLiveLeases() => Enumerable.Range(0, Leases.Slots).Count(slot => Leases[slot].IsLive);

    /// <summary>The number of the first entry that is still needed.</summary>
    internal long KeepFrom { get; private set; } = 1;

    /// <summary>The size of the entries that are still needed.</summary>
    internal long Bytes
    {
        get
        {
            if (!_neededEntries.TryPeek(out var first))
            {
                return 0;
            }

            return _appliedBytes - first.BytesBefore;
        }
    }

    /// <summary>Replays a store's whole journal. It changes nothing in the store.</summary>
    /// <exception cref="UnreadableStoreException">The journal is damaged, or a later release wrote it.</exception>
    /// <exception cref="StoreException">The store cannot be read at the moment.</exception>
    public static JournalImage Read(IJournalStore store)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return ReadOnce(store);
            }
            catch (JournalChangedException) when (attempt < MaxReadAttempts)
            {
                // Nothing is wrong with the store. It was compacted or restored during the read, so start again.
            }
        }
    }

    /// <summary>
    /// The ledger's time at which to continue after an outage: that of the last entry, plus the wall-clock time since. If the wall
    /// clock was set back, no time is added.
    /// </summary>
    public long LedgerMsAt(long wallMs)
    {
        if (Stamp is not { } last)
        {
            return 0;
        }

        var downMs = Math.Max(0, wallMs - last.WallMs);
        return last.LedgerMs + downMs;
    }

    /// <summary>Treats the last entry as if it had been sealed at this wall-clock time.</summary>
    public void Restamp(long wallMs)
    {
        if (Stamp is { } last)
        {
            Stamp = last with { WallMs = wallMs };
        }
    }

    /// <summary>
    /// Applies the next entry. The caller must pass entries in order and with no gaps. If this throws, the entry may be partly
    /// applied, so the caller must discard the image.
    /// </summary>
    /// <exception cref="UnreadableStoreException">The entry is out of order or damaged, or a later release wrote it.</exception>
    public void Apply(Entry entry)
    {
        if (LastNumber > 0 && entry.Number != LastNumber + 1)
        {
            throw UnreadableStoreException.Damaged(storeName, $"entry {LastNumber + 1} is missing");
        }

        if (!EntryFormat.HasValidChecksum(entry))
        {
            throw UnreadableStoreException.Damaged(storeName, $"entry {entry.Number} does not match its checksum");
        }

        ApplyRecords(entry);

        _neededEntries.Enqueue((entry.Number, _appliedBytes));
        LastEntry = EntryId.Of(entry);
        KeepFrom = entry.KeepFrom;
        _appliedBytes += Journal.SizeOf(entry);
        while (_neededEntries.Peek().Number < KeepFrom)
        {
            _neededEntries.Dequeue();
        }
    }

    /// <summary>Encodes the whole image as the first entry of a new journal.</summary>
    internal Entry ToEntry()
    {
        var writer = new EntryWriter();
        foreach (var (key, value) in Values)
        {
            writer.WriteValue(key, value);
        }

        for (var slot = 0; slot < Leases.Slots; slot++)
        {
            if (Leases[slot].Grant is not null)
            {
                writer.WriteLease(slot, Leases[slot]);
            }
        }

        return writer.Seal(number: 1, keepFrom: 1, Stamp ?? default);
    }

    private static JournalImage ReadOnce(IJournalStore store)
    {
        var image = new JournalImage(store.Name);
        var firstNumber = 0L;
        foreach (var entry in store.Read())
        {
            if (firstNumber == 0)
            {
                firstNumber = entry.Number;
            }

            image.Apply(entry);
        }

        // Apply finds gaps between entries. Only the last entry can tell whether some are missing from the start.
        if (firstNumber > image.KeepFrom)
        {
            throw UnreadableStoreException.Damaged(store.Name, $"entry {image.KeepFrom} is missing");
        }

        return image;
    }

    private void ApplyRecords(Entry entry)
    {
        var reader = new EntryReader(entry.Bytes.Span[..^EntryFormat.ChecksumBytes]);
        var version = reader.ReadByte();
        if (version > EntryFormat.Version)
        {
            throw UnreadableStoreException.Newer(storeName, version, EntryFormat.Version);
        }

        _notes.StartEntry();
        try
        {
            while (!reader.IsAtEnd)
            {
                var tag = (RecordTag)reader.ReadByte();
                ApplyRecord(tag, ref reader);
            }
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or KeyNotFoundException)
        {
            throw UnreadableStoreException.Damaged(storeName, $"entry {entry.Number} makes no sense", error);
        }
    }

    private void ApplyRecord(RecordTag tag, ref EntryReader reader)
    {
        switch (tag)
        {
            case RecordTag.GrantDefinition:
                _grants.ReadGrantDefinition(ref reader, hasHops: false);
                break;
            case RecordTag.GrantDefinitionWithHops:
                _grants.ReadGrantDefinition(ref reader, hasHops: true);
                break;
            case RecordTag.HopDefinition:
                _grants.ReadHopDefinition(ref reader);
                break;
            case RecordTag.NameDefinition:
                _grants.ReadNameDefinition(ref reader);
                break;
            case RecordTag.OwnGrant:
                _grants.ReadOwnGrant(ref reader);
                break;
            case RecordTag.Lease:
                ApplyLease(ref reader, hasRequest: false);
                break;
            case RecordTag.LeaseWithRequest:
                ApplyLease(ref reader, hasRequest: true);
                break;
            case RecordTag.Renewed:
                ApplyLeaseChange(RecordKind.Renewed, ref reader);
                break;
            case RecordTag.Graced:
                ApplyLeaseChange(RecordKind.Graced, ref reader);
                break;
            case RecordTag.Ended:
                // The journal does not say how a lease ended, because every kind of end leaves the same state.
                ApplyLeaseChange(RecordKind.Released, ref reader);
                break;
            case RecordTag.Forgotten:
                Leases.Apply(new LedgerRecord(RecordKind.Forgotten, Slot: reader.ReadInt32()));
                break;
            case RecordTag.Value:
                var key = reader.ReadString();
                Values[key] = reader.ReadBytes().ToArray();
                break;
            case RecordTag.ValueRemoved:
                ApplyRemovalOrNote(reader.ReadBytes());
                break;
            case RecordTag.Time:
                var ledgerMs = reader.ReadInt64();
                var wallMs = reader.ReadInt64();
                Stamp = new Stamp(ledgerMs, wallMs);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(tag));
        }
    }

    private void ApplyLease(ref EntryReader reader, bool hasRequest)
    {
        var slot = reader.ReadInt32();

        // The fields are listed in the order in which they are stored.
        var lease = new Lease
        {
            Grant = _grants.Take(reader.ReadInt32()),
            Secret = new LeaseSecret(High: (ulong)reader.ReadInt64(), Low: (uint)reader.ReadInt32()),
            EndMs = reader.ReadInt64(),
            TtlMs = (uint)reader.ReadInt32(),
            PlanVersion = reader.ReadInt32(),
            Stage = (LeaseStage)reader.ReadByte(),
        };
        if (hasRequest)
        {
            lease = lease with { Request = new RequestKey(High: (ulong)reader.ReadInt64(), Low: (ulong)reader.ReadInt64()) };
        }

        Leases.Apply(new LedgerRecord(RecordKind.Granted, slot, Lease: _notes.Complete(lease)));
    }

    private void ApplyRemovalOrNote(ReadOnlySpan<byte> key)
    {
        if (!_notes.TryRead(key))
        {
            Values.Remove(Encoding.UTF8.GetString(key));
        }
    }

    private void ApplyLeaseChange(RecordKind kind, ref EntryReader reader)
    {
        var slot = reader.ReadInt32();
        var endMs = reader.ReadInt64();
        Leases.Apply(new LedgerRecord(kind, slot, endMs));
    }
}
