namespace AdmissionControl.Core;

/// <summary>
/// A <see cref="LeaseTable"/> together with the indexes that a ledger needs. The indexes are never stored: the constructor builds
/// them from the table, and <see cref="Apply"/> keeps them in step with it.
/// </summary>
internal sealed class IndexedLeaseTable
{
    private readonly LeaseTable _leases;
    private readonly Stack<int> _freeSlots = new();

    public IndexedLeaseTable(LeaseTable leases)
    {
        _leases = leases;
        Requests = new RequestIndex(leases);

        List<int> endedSlots = [];
        for (var slot = 0; slot < leases.Slots; slot++)
        {
            ref readonly var lease = ref leases[slot];
            if (lease.Grant is null)
            {
                _freeSlots.Push(slot);
                continue;
            }

            if (!lease.Request.IsNone)
            {
                Requests.Add(lease.Request, slot);
            }

            if (lease.IsLive)
            {
                Live.Add(slot, lease.EndMs);
            }
            else
            {
                endedSlots.Add(slot);
            }
        }

        Remembered = new Queue<int>(endedSlots.OrderBy(slot => leases[slot].EndMs));
    }

    /// <summary>The slots of the live leases, ordered by expiry time.</summary>
    public ExpiryQueue Live { get; } = new();

    /// <summary>The slots of the ended leases that are kept for their request ids, oldest first.</summary>
    public Queue<int> Remembered { get; }

    /// <summary>The slots of all leases, live or remembered, that have a request id.</summary>
    public RequestIndex Requests { get; }

    /// <summary>The slot that the next grant must use.</summary>
    public int NextFreeSlot => _freeSlots.TryPeek(out var slot) ? slot : _leases.Slots;

    /// <summary>
    /// Applies a new record to the indexes and the table. A grant must name <see cref="NextFreeSlot"/>, and only the oldest
    /// remembered lease may be forgotten.
    /// </summary>
    public void Apply(in LedgerRecord record)
    {
        // The indexes go first, because they need the request id that the record may erase from the table.
        var slot = record.Slot;
        switch (record.Kind)
        {
            case RecordKind.Granted:
                IndexGrant(record);
                break;

            case RecordKind.Renewed or RecordKind.Graced:
                Live.Reschedule(slot, record.EndMs);
                break;

            case RecordKind.Released or RecordKind.Expired or RecordKind.Revoked:
                IndexEnd(slot);
                break;

            case RecordKind.Modified:
                // Nothing that is indexed changes.
                break;

            case RecordKind.Forgotten:
                var oldestSlot = Remembered.Dequeue();
                Requests.Remove(_leases[slot].Request, oldestSlot);
                _freeSlots.Push(slot);
                break;

            default:
                throw new ArgumentOutOfRangeException(nameof(record), record.Kind, "This kind of record cannot be indexed.");
        }

        _leases.Apply(record);
    }

    private void IndexGrant(in LedgerRecord record)
    {
        // If no slot is free, the grant is at the end of the table and there is nothing to pop.
        _freeSlots.TryPop(out _);

        if (!record.Lease.IsLive)
        {
            // A cancelled request id is recorded as the grant of a lease that has already ended.
            Remembered.Enqueue(record.Slot);
            Requests.Add(record.Lease.Request, record.Slot);
            return;
        }

        Live.Add(record.Slot, record.EndMs);
        if (!record.Lease.Request.IsNone)
        {
            Requests.Add(record.Lease.Request, record.Slot);
        }
    }

    private void IndexEnd(int slot)
    {
        Live.Remove(slot);
        if (_leases[slot].Request.IsNone)
        {
            _freeSlots.Push(slot);
        }
        else
        {
            Remembered.Enqueue(slot);
        }
    }
}
