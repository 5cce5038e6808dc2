namespace AdmissionControl.Core;

/// <summary>
/// The leases of a ledger, by slot number. This is the state that a journal stores: it changes only by records, and everything
/// else that a ledger knows of its leases can be derived from it.
/// </summary>
public sealed class LeaseTable
{
    // Leases are kept in pages so that growing the table never copies them.
    private const int PageSize = 2048;

    private readonly List<Lease[]> _pages = [];

    /// <summary>One more than the highest slot that was ever filled.</summary>
    public int Slots { get; private set; }

    /// <summary>The number of leases, including the ended ones that are kept for their request ids.</summary>
    public int Count { get; private set; }

    public ref readonly Lease this[int slot] => ref GetRef(slot);

    /// <summary>Applies one record, either as the ledger makes it or in a replay.</summary>
    /// <remarks>
    /// A change to an empty slot is ignored, and a grant replaces whatever is in its slot. A replay can therefore start at any
    /// record, provided that each older lease is granted again, in its state at that time, somewhere after that record. The
    /// journal's snapshots rely on this.
    /// </remarks>
    public void Apply(in LedgerRecord record)
    {
        if (record.Kind is RecordKind.Granted or RecordKind.Modified)
        {
            Put(record.Slot, record.Lease);
            return;
        }

        if (record.Slot >= Slots || GetRef(record.Slot).Grant is null)
        {
            return;
        }

        ref var lease = ref GetRef(record.Slot);
        lease.Stage = record.Kind switch
        {
            RecordKind.Renewed => LeaseStage.Live,
            RecordKind.Graced => LeaseStage.Graced,
            RecordKind.Released or RecordKind.Expired or RecordKind.Revoked or RecordKind.Forgotten => LeaseStage.Ended,
            _ => throw new ArgumentOutOfRangeException(nameof(record), record.Kind, "This kind of record cannot be applied."),
        };
        lease.EndMs = record.EndMs;

        var endedWithoutRequestId = lease.Stage == LeaseStage.Ended && lease.Request.IsNone;
        if (record.Kind == RecordKind.Forgotten || endedWithoutRequestId)
        {
            lease = default;
            Count--;
        }
    }

    /// <summary>Returns a writable reference to a slot.</summary>
    internal ref Lease GetRef(int slot) => ref _pages[slot / PageSize][slot % PageSize];

    /// <summary>Whether the id's slot holds a lease, live or ended, with the id's secret.</summary>
    internal bool Contains(LeaseId id)
    {
        // The unsigned comparison also rejects a negative slot.
        if ((uint)id.Slot >= (uint)Slots)
        {
            return false;
        }

        ref readonly var lease = ref GetRef(id.Slot);
        return lease.Grant is not null && lease.Secret == id.Secret;
    }

    private void Put(int slot, in Lease lease)
    {
        while (slot / PageSize >= _pages.Count)
        {
            _pages.Add(new Lease[PageSize]);
        }

        Slots = Math.Max(Slots, slot + 1);

        ref var stored = ref GetRef(slot);
        if (stored.Grant is null)
        {
            Count++;
        }

        stored = lease;
    }
}
