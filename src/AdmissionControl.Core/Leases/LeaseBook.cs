namespace AdmissionControl.Core;

/// <summary>A lease table with the indices that are derived from it.</summary>
internal sealed class LeaseBook
{
    private readonly Stack<int> _freeSlots = new();

    public LeaseBook(LeaseTable leases)
    {
        Leases = leases;
        Requests = new RequestIndex(leases);
        List<int> ended = [];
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
                ended.Add(slot);
            }
        }

        Remembered = new Queue<int>(ended.OrderBy(slot => leases[slot].EndMs));
    }

    public LeaseTable Leases { get; }

    public ExpiryQueue Live { get; } = new();

    /// <summary>The slots of ended leases that are kept for their request ids, oldest first.</summary>
    public Queue<int> Remembered { get; }

    public RequestIndex Requests { get; }

    /// <summary>The slot that the next grant must name.</summary>
    public int FreeSlot => _freeSlots.TryPeek(out var slot) ? slot : Leases.Slots;

    public void Apply(in LedgerRecord record)
    {
        var slot = record.Slot;
        switch (record.Kind)
        {
            case RecordKind.Granted when !record.Lease.IsLive:
                // A cancelled request id.
                _freeSlots.TryPop(out _);
                Remembered.Enqueue(slot);
                Requests.Add(record.Lease.Request, slot);
                break;
            case RecordKind.Granted:
                _freeSlots.TryPop(out _);
                Live.Add(slot, record.EndMs);
                if (!record.Lease.Request.IsNone)
                {
                    Requests.Add(record.Lease.Request, slot);
                }

                break;
            case RecordKind.Renewed or RecordKind.Graced:
                Live.Move(slot, record.EndMs);
                break;
            case RecordKind.Released or RecordKind.Expired or RecordKind.Revoked when Leases[slot].Request.IsNone:
                Live.Remove(slot);
                _freeSlots.Push(slot);
                break;
            case RecordKind.Released or RecordKind.Expired or RecordKind.Revoked:
                Live.Remove(slot);
                Remembered.Enqueue(slot);
                break;
            case RecordKind.Forgotten:
                Requests.Remove(Leases[slot].Request, Remembered.Dequeue());
                _freeSlots.Push(slot);
                break;
        }

        Leases.Apply(record);
    }
}
