namespace AdmissionControl.Core;

/// <summary>A lease that ended without its holder asking.</summary>
/// <param name="Cause"><see cref="RecordKind.Expired"/> or <see cref="RecordKind.Revoked"/>.</param>
/// <param name="Lease">As it was just before.</param>
internal readonly record struct LostLease(RecordKind Cause, LeaseState Lease);
