namespace AdmissionControl.Core;

/// <summary>What a <see cref="CompiledEntry"/> requires of one pool.</summary>
/// <param name="Units">The units that a lease would take.</param>
/// <param name="RoomToExceed">The entry fits only if the pool has strictly more room than this.</param>
internal readonly record struct PoolRequirement(int Pool, long Units, long RoomToExceed)
{
    public static PoolRequirement Create(PoolUnits use, long headroom)
    {
        // The threshold is one less than units plus headroom, so that a sum past 64 bits saturates to a value that no pool exceeds.
        var roomToExceed = long.CreateSaturating((Int128)use.Units + headroom - 1);
        return new PoolRequirement(use.Pool, use.Units, roomToExceed);
    }
}
