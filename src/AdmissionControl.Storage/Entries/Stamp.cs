namespace AdmissionControl.Storage;

/// <summary>
/// The ledger's time and the wall clock's time at the same instant. Every entry ends with one, from which a restart works out how
/// long the service was down.
/// </summary>
public readonly record struct Stamp(long LedgerMs, long WallMs);
