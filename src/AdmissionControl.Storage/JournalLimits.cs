namespace AdmissionControl.Storage;

/// <summary>When a <see cref="Journal"/> takes a snapshot, and how fast.</summary>
public sealed record JournalLimits
{
    /// <summary>The size below which a journal is never compacted, because a snapshot would not be worth its cost.</summary>
    public long SmallestCompactedBytes { get; init; } = 4 << 20;

    /// <summary>The number of leases that a snapshot adds to an otherwise empty entry.</summary>
    public int SnapshotStep { get; init; } = 256;
}
