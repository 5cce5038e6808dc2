namespace AdmissionControl.Core;

/// <summary>A request for admission, as <see cref="Ledger.Decide"/> takes it.</summary>
/// <param name="RequestType">The name of a request type of the serving model.</param>
/// <param name="Request">The request id that makes a retry safe, or the default value if there is none.</param>
/// <param name="Secret">Fresh random bits, which become part of the lease id if a lease is granted.</param>
public readonly record struct DecideCommand(string RequestType, RequestKey Request, uint TtlMs, LeaseSecret Secret);
