namespace AdmissionControl.Core;

/// <summary>
/// The live leases, soonest due first. <see cref="PriorityQueue{TElement, TPriority}"/> needs a linear search to remove
/// an item, and most leases are released long before they are due, so this heap knows where each slot is.
/// </summary>
internal sealed class ExpiryQueue
{
    private readonly List<(long DueMs, int Slot)> _heap = [];
    private int[] _positionOfSlot = [];

    public int Count => _heap.Count;

    public long? FirstDueMs => _heap.Count > 0 ? _heap[0].DueMs : null;

    public bool TryPeekDue(long nowMs, out int slot)
    {
        var isDue = _heap.Count > 0 && _heap[0].DueMs <= nowMs;
        slot = isDue ? _heap[0].Slot : -1;
        return isDue;
    }

    public void Add(int slot, long dueMs)
    {
        if (slot >= _positionOfSlot.Length)
        {
            Array.Resize(ref _positionOfSlot, Math.Max(slot + 1, _positionOfSlot.Length * 2));
        }

        _heap.Add(default);
        Settle(_heap.Count - 1, (dueMs, slot));
    }

    public void Move(int slot, long dueMs) => Settle(_positionOfSlot[slot], (dueMs, slot));

    public void Remove(int slot)
    {
        var last = _heap[^1];
        _heap.RemoveAt(_heap.Count - 1);
        if (last.Slot != slot)
        {
            Settle(_positionOfSlot[slot], last);
        }
    }

    /// <summary>Moves the gap at <paramref name="position"/> up or down until the item belongs in it.</summary>
    private void Settle(int position, (long DueMs, int Slot) item)
    {
        while (position > 0 && item.DueMs < _heap[(position - 1) / 2].DueMs)
        {
            Place(position, _heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }

        for (var child = (2 * position) + 1; child < _heap.Count; child = (2 * position) + 1)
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
