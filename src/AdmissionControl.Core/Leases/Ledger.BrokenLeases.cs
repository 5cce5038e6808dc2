namespace AdmissionControl.Core;

// The number of broken leases. A change of a link's state or of the plan must not touch every lease, so it only discards the count. The
// caller then has the table counted again, a few slots at a time, with other commands in between. Those commands correct the count for
// the slots that it has passed, so it is exact when it reaches the end, and stays so. A new lease needs no correction: a pool that is
// down has no room, so no lease is broken when it is granted.
public sealed partial class Ledger
{
    private const int AllSlots = int.MaxValue;

    // The slots below this one have been counted. It is 0 while nothing is down, so that a command then pays for one comparison.
    private int _countedSlots;
    private int _brokenInCountedSlots;

    /// <summary>The live leases that are broken, or null until <see cref="CountBrokenLeases"/> has reached the end of the table.</summary>
    internal int? BrokenLeases => _downElements.Count == 0 || _countedSlots == AllSlots ? _brokenInCountedSlots : null;

    /// <summary>Counts the next slots, if <see cref="BrokenLeases"/> is not known yet.</summary>
    internal void CountBrokenLeases(int maxSlots)
    {
        if (BrokenLeases is not null)
        {
            return;
        }

        var endSlot = (int)Math.Min(leases.Slots, (long)_countedSlots + maxSlots);
        for (var slot = _countedSlots; slot < endSlot; slot++)
        {
            if (leases[slot].IsLive && IsBroken(leases[slot].Grant!))
            {
                _brokenInCountedSlots++;
            }
        }

        _countedSlots = endSlot == leases.Slots ? AllSlots : endSlot;
    }

    private void DiscardBrokenCount()
    {
        _countedSlots = 0;
        _brokenInCountedSlots = 0;
    }

    /// <summary>Call it before a live lease ends or gives up its grant.</summary>
    private void RemoveFromBrokenCount(int slot)
    {
        if (_brokenInCountedSlots > 0 && slot < _countedSlots && IsBroken(leases[slot].Grant!))
        {
            _brokenInCountedSlots--;
        }
    }

    /// <summary>Call it after a lease has got a new grant. One that only gave units back may still be broken.</summary>
    private void AddToBrokenCount(int slot)
    {
        if (slot < _countedSlots && IsBroken(leases[slot].Grant!))
        {
            _brokenInCountedSlots++;
        }
    }
}
