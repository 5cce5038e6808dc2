namespace AdmissionControl.Core;

/// <summary>
/// One change to a lease. Records state outcomes and not commands, so replaying them needs no clock, no randomness and no plan.
/// </summary>
/// <param name="EndMs">The lease's new expiry time, or the time at which it ended.</param>
/// <param name="Lease">The whole lease. It is set only for a grant or a modification.</param>
public readonly record struct LedgerRecord(RecordKind Kind, int Slot, long EndMs = 0, Lease Lease = default);
