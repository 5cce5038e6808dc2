namespace AdmissionControl.Core;

/// <summary>How many leases a <see cref="Ledger"/> keeps, and for how long.</summary>
public sealed record LedgerLimits
{
    /// <summary>At this many live leases, a request that would be admitted gets <see cref="DecideOutcome.TooManyLeases"/>.</summary>
    public int MaxLiveLeases { get; init; } = 20_000_000;

    /// <summary>How long a request id is remembered after its lease has ended.</summary>
    public long RememberEndedMs { get; init; } = 10 * 60 * 1000;

    /// <summary>
    /// The maximum number of ended leases that are remembered. Past it, the oldest are forgotten early, which bounds memory at any
    /// request rate.
    /// </summary>
    public int MaxRememberedEnded { get; init; } = 1_000_000;

    /// <summary>How long a lease has to renew if its TTL ran out during an outage.</summary>
    public long GraceMs { get; init; } = 10_000;
}
