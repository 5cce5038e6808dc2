namespace AdmissionControl.Core;

/// <summary>A copy of a lease's state, for the ledger's caller.</summary>
/// <param name="EndMs">When the lease will expire or, if it has ended, when it did.</param>
public readonly record struct LeaseState(LeaseId Id, Grant Grant, uint TtlMs, long EndMs, bool Ended);
