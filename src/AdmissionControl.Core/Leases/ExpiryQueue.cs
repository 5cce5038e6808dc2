namespace AdmissionControl.Core;

/// <summary>The slots of the live leases, in a binary min-heap ordered by expiry time.</summary>
/// <remarks>
/// Most leases are released long before they expire, and <see cref="PriorityQueue{TElement, TPriority}"/> needs a linear search to
/// remove an item. This heap tracks the position of each slot instead.
/// </remarks>
internal sealed class ExpiryQueue
{
    private readonly List<(long DueMs, int Slot)> _heap = [];
    private int[] _positionOfSlot = [];

    public int Count => _heap.Count;

    /// <summary>The earliest expiry time, or null if the queue is empty.</summary>
    public long? FirstDueMs => _heap.Count > 0 ? _heap[0].DueMs : null;

    /// <summary>Finds the lease that expires first, if its time has come. The lease stays in the queue.</summary>
    public bool TryPeekDue(long nowMs, out int slot)
    {
        if (_heap.Count > 0 && _heap[0].DueMs <= nowMs)
        {
            slot = _heap[0].Slot;
            return true;
        }

        slot = -1;
        return false;
    }

    public void Add(int slot, long dueMs)
    {
        if (slot >= _positionOfSlot.Length)
        {
            Array.Resize(ref _positionOfSlot, Math.Max(slot + 1, _positionOfSlot.Length * 2));
        }

        _heap.Add(default);
        Sift(_heap.Count - 1, (dueMs, slot));
    }

    public void Reschedule(int slot, long dueMs) => Sift(_positionOfSlot[slot], (dueMs, slot));

    public void Remove(int slot)
    {
        var last = _heap[^1];
        _heap.RemoveAt(_heap.Count - 1);
        if (last.Slot != slot)
        {
            Sift(_positionOfSlot[slot], last);
        }
    }

    private static int ParentOf(int position) => (position - 1) / 2;

    private static int LeftChildOf(int position) => (2 * position) + 1;

    /// <summary>Treats <paramref name="position"/> as a gap, moves the gap to where the item belongs, and puts the item there.</summary>
    private void Sift(int position, (long DueMs, int Slot) item)
    {
        // Move up past each parent that expires later.
        while (position > 0 && item.DueMs < _heap[ParentOf(position)].DueMs)
        {
            var parent = ParentOf(position);
            Place(position, _heap[parent]);
            position = parent;
        }

        // Move down while the earlier of the two children expires sooner.
        for (var child = LeftChildOf(position); child < _heap.Count; child = LeftChildOf(position))
        {
            if (child + 1 < _heap.Count && _heap[child + 1].DueMs < _heap[child].DueMs)
            {
                child++;
            }

            if (_heap[child].DueMs >= item.DueMs)
            {
                break;
            }

            Place(position, _heap[child]);
            position = child;
        }

        Place(position, item);
    }

    private void Place(int position, (long DueMs, int Slot) item)
    {
        _heap[position] = item;
        _positionOfSlot[item.Slot] = position;
    }
}
