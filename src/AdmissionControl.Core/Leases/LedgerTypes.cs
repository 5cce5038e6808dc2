namespace AdmissionControl.Core;

public sealed record LedgerLimits
{
    public int MaxLiveLeases { get; init; } = 20_000_000;

    /// <summary>How long a request id is remembered after its lease has ended.</summary>
    public long RememberEndedMs { get; init; } = 10 * 60 * 1000;

    /// <summary>The most ended leases remembered at once. Past it the oldest go early, which bounds memory at any rate.</summary>
    public int MaxRememberedEnded { get; init; } = 1_000_000;

    /// <summary>How long a lease that fell due during an outage has to renew.</summary>
    public long GraceMs { get; init; } = 10_000;
}

/// <param name="Secret">Fresh random bits, used if a lease is granted.</param>
public readonly record struct DecideCommand(string RequestType, RequestKey Request, uint TtlMs, LeaseSecret Secret);

public enum DecideOutcome
{
    /// <summary>Algorithm 2 answered, with a lease or a block.</summary>
    Decided,

    /// <summary>The request id was known, and the answer is its first grant.</summary>
    Repeated,
    UnknownRequestType,

    /// <summary>The request id was first used with another request type or TTL.</summary>
    RequestIdConflict,
    TooManyLeases,

    /// <summary>The request id was cancelled before this decision came, so it takes nothing.</summary>
    Cancelled,
}

/// <param name="Lease">The lease that was granted, or that the request id already stands for.</param>
public readonly record struct DecideResult(
    DecideOutcome Outcome, long PlanVersion, DecisionReason Reason = default, LeaseState? Lease = null);

public readonly record struct LeaseState(LeaseId Id, Grant Grant, uint TtlMs, long EndMs, bool Ended);

/// <summary>A pool of the model, or one that has left it and is still held, which has no capacity.</summary>
public readonly record struct PoolState(string Name, long Capacity, long Used);
