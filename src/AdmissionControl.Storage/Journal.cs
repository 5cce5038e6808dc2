using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>
/// Collects a ledger's changes into numbered entries for an <see cref="IJournalStore"/>, and tells the caller when they are
/// durable. It does no I/O and has no lock.
/// </summary>
/// <remarks>
/// <para>A grant, like any other change, becomes durable when the caller takes these steps:</para>
/// <list type="number">
/// <item>
/// Under the ledger's lock, run the command, pass <see cref="Ledger.Records"/> to <see cref="Record"/>, and keep the task in
/// <see cref="Stored"/>. The change is now in the open entry, in memory only.
/// </item>
/// <item>Under the same lock, usually on a writer thread, call <see cref="Seal"/> when <see cref="HasEntryToSeal"/> is true.</item>
/// <item>
/// Outside the lock, pass the entry to <see cref="IJournalStore.Append"/>. Commands go on meanwhile, and their changes collect in
/// the next entry, so that many share one write.
/// </item>
/// <item>When the append returns, call <see cref="Confirm"/>. Only then may the next entry be sealed.</item>
/// <item>Send the answer once the task from step 1 has completed with true, and never before.</item>
/// </list>
/// <para>
/// If an append fails, the caller must call <see cref="Fail"/> and discard both this journal and its ledger, because they are ahead
/// of the store. It then recovers exactly as after a restart, from a new <see cref="JournalImage"/>.
/// </para>
/// <para>
/// To keep the journal from growing for ever, a snapshot is written into the journal itself. It adds a few leases to each entry,
/// so nothing stops for it. Once every lease and value has been written again, the entries before the snapshot's first are no
/// longer needed, and <see cref="Entry.KeepFrom"/> tells the store so.
/// </para>
/// </remarks>
/// <param name="image">
/// What the store holds now. The journal takes over its values, and reads its leases for snapshots, so the ledger must be built on
/// the same <see cref="JournalImage.Leases"/>.
/// </param>
public sealed class Journal(JournalImage image, JournalLimits limits)
{
    // An estimate of the space that a store needs for an entry, beyond the entry's own bytes.
    private const int EntryOverheadBytes = 32;
    private const int ValueOverheadBytes = 2 * EntryOverheadBytes;

    // A snapshot may scan this many slots for each lease that it may write, because skipping an empty slot costs far less.
    private const int SlotsScannedPerLease = 16;

    private readonly EntryWriter _writer = new();
    private readonly LeaseTable _leases = image.Leases;
    private readonly Dictionary<string, byte[]> _values = image.Values;
    private long _lastNumber = image.LastNumber;
    private long _keepFrom = image.KeepFrom;
    private long _neededBytes = image.Bytes;
    private long _valueBytes = image.Values.Sum(value => SizeOf(value.Key, value.Value));
    private int _unsealedChanges;
    private Snapshot? _snapshot;

    // What the last snapshot needed for grants, beyond the fixed size of each lease. It stands for what the next one will need. If that
    // is too low, as after a restart, the next snapshot only comes early.
    private long _snapshotGrantBytes;

    // The writer's count of the bytes of leases' details, as it was when the last entry was sealed.
    private long _sealedDetailBytes;

    // Whether the open entry, and the one that was sealed last, get stored.
    private TaskCompletionSource<bool> _openOutcome = CreateOutcome();
    private TaskCompletionSource<bool>? _sealedOutcome;

    /// <summary>
    /// Completes with true once every change so far is stored, or with false if the journal fails first. In that case the changes
    /// may or may not be in the store. The caller must not send an answer that depends on them until the result is true.
    /// </summary>
    public Task<bool> Stored { get; private set; } = Task.FromResult(true);

    /// <summary>Whether changes are waiting, or a snapshot has more to write.</summary>
    public bool HasEntryToSeal => _unsealedChanges > 0 || _snapshot is not null;

    public bool IsTakingSnapshot => _snapshot is not null;

    /// <summary>The size of the open entry. It grows without limit if the store is slow, unless the caller refuses commands.</summary>
    public int WaitingBytes => _writer.Length;

    /// <summary>The size of the entries that a restart would read.</summary>
    public long Bytes => _neededBytes;

    /// <summary>Adds a ledger's records to the open entry. The caller must pass every record, in order.</summary>
    public void Record(ReadOnlySpan<LedgerRecord> records)
    {
        foreach (ref readonly var record in records)
        {
            _writer.WriteRecord(record);
            Touch();
        }
    }

    /// <summary>Adds a named value to the open entry. A replay puts it in <see cref="JournalImage.Values"/>.</summary>
    /// <param name="value">The new value, or null to remove the key. A snapshot writes a value in one piece, so keep it small.</param>
    public void Set(string key, byte[]? value)
    {
        if (_values.Remove(key, out var oldValue))
        {
            _valueBytes -= SizeOf(key, oldValue);
        }

        if (value is not null)
        {
            _values.Add(key, value);
            _valueBytes += SizeOf(key, value);
        }

        _writer.WriteValue(key, value);
        Touch();
    }

    /// <summary>Marks the open entry as changed, so that it is sealed and stored even if it holds only its <see cref="Stamp"/>.</summary>
    public void Touch()
    {
        _unsealedChanges++;
        Stored = _openOutcome.Task;
    }

    /// <summary>
    /// Closes the open entry and starts the next. The caller must append the entry to the store, and then call
    /// <see cref="Confirm"/> or <see cref="Fail"/>, before it seals again.
    /// </summary>
    /// <param name="stamp">The current time, from which a restart or a standby continues the ledger's time.</param>
    /// <returns>The entry, whose bytes are valid until the next one is sealed.</returns>
    public Entry Seal(Stamp stamp)
    {
        if (_snapshot is { } snapshot)
        {
            ContinueSnapshot(snapshot);
            if (snapshot.IsComplete)
            {
                _keepFrom = snapshot.FirstEntry;
                _neededBytes -= snapshot.BytesBefore;
                _snapshotGrantBytes = snapshot.DetailBytes + _writer.Grants.DefinitionBytes;
                _snapshot = null;
            }
        }

        _lastNumber++;
        var entry = _writer.Seal(_lastNumber, _keepFrom, stamp);
        _sealedOutcome = _openOutcome;
        _openOutcome = CreateOutcome();
        _unsealedChanges = 0;
        _sealedDetailBytes = _writer.LeaseDetailBytes;
        _neededBytes += SizeOf(entry);

        if (_snapshot is null && IsSnapshotDue())
        {
            StartSnapshot();
        }

        return entry;
    }

    /// <summary>
    /// Reports that the sealed entry is stored, which releases the answers that wait for it. This is the only call that the caller
    /// may make outside its lock.
    /// </summary>
    public void Confirm() => _sealedOutcome!.TrySetResult(true);

    /// <summary>Reports that nothing more will be stored. Every <see cref="Stored"/> task still waiting completes with false.</summary>
    public void Fail()
    {
        _sealedOutcome?.TrySetResult(false);
        _openOutcome.TrySetResult(false);
        Stored = _openOutcome.Task;
    }

    internal static long SizeOf(Entry entry) => entry.Bytes.Length + EntryOverheadBytes;

    private static long SizeOf(string key, byte[] value) => key.Length + value.Length + ValueOverheadBytes;

    private static TaskCompletionSource<bool> CreateOutcome() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private bool IsSnapshotDue()
    {
        var snapshotBytes = ((long)_leases.Count * EntryFormat.MaxLeaseBytes) + _valueBytes + _snapshotGrantBytes;

        // Changes go on during a snapshot, so the journal may be twice the snapshot's size as soon as it ends. The threshold of 2.5
        // times is above that, so that one snapshot does not start the next.
        return _neededBytes > limits.SmallestCompactedBytes + (snapshotBytes * 5 / 2);
    }

    private void StartSnapshot()
    {
        // The entries before the snapshot will be deleted, so no later entry may refer to a grant that was defined in them.
        _writer.Grants.ForgetDefinitions();
        _snapshot = new Snapshot(
            FirstEntry: _lastNumber + 1,
            BytesBefore: _neededBytes,
            KeysLeft: new Queue<string>(_values.Keys),
            SlotCount: _leases.Slots);
    }

    /// <summary>Adds the snapshot's next values and leases to the open entry, in their current state.</summary>
    private void ContinueSnapshot(Snapshot snapshot)
    {
        // The snapshot writes at least as much as the changes do, so that it finishes under any load.
        var leaseBudget = limits.SnapshotStep + _unsealedChanges;
        var detailBytesBefore = _writer.LeaseDetailBytes;
        var byteBudget = ((long)leaseBudget * EntryFormat.MaxLeaseBytes) + (detailBytesBefore - _sealedDetailBytes);
        var targetLength = _writer.Length + byteBudget;

        while (_writer.Length < targetLength && snapshot.KeysLeft.TryDequeue(out var key))
        {
            _writer.WriteValue(key, _values.GetValueOrDefault(key));
        }

        var endSlot = Math.Min(snapshot.SlotCount, snapshot.NextSlot + ((long)leaseBudget * SlotsScannedPerLease));
        while (_writer.Length < targetLength && snapshot.NextSlot < endSlot)
        {
            ref readonly var lease = ref _leases[snapshot.NextSlot];
            if (lease.Grant is not null)
            {
                _writer.WriteLease(snapshot.NextSlot, lease);
            }

            snapshot.NextSlot++;
        }

        snapshot.DetailBytes += _writer.LeaseDetailBytes - detailBytesBefore;
    }

    /// <summary>The progress of a snapshot. It needs to cover only the keys and slots that existed when it started.</summary>
    /// <param name="FirstEntry">The number of the first entry that holds a part of it.</param>
    /// <param name="BytesBefore">The size of the entries that it makes unnecessary.</param>
    private sealed record Snapshot(long FirstEntry, long BytesBefore, Queue<string> KeysLeft, int SlotCount)
    {
        public int NextSlot { get; set; }

        /// <summary>What it has written for the paths, labels, limits and notes of its leases.</summary>
        public long DetailBytes { get; set; }

        public bool IsComplete => KeysLeft.Count == 0 && NextSlot == SlotCount;
    }
}
