namespace AdmissionControl.Core;

/// <summary>A copy of a lease's state, for the ledger's caller.</summary>
/// <param name="EndMs">When the lease will expire or, if it has ended, when it did.</param>
public readonly record struct LeaseState(LeaseId Id, Grant Grant, uint TtlMs, long EndMs, bool Ended)
{
    /// <summary>The name of the caller that it was granted to, or null if that had none.</summary>
    internal string? Holder { get; init; }

    /// <summary>When it was granted, or null if a release that did not keep this stored it.</summary>
    internal long? StartMs { get; init; }
}
