namespace AdmissionControl.Core;

/// <summary>Everything that is known of a lease, as one slot of a <see cref="LeaseTable"/>. The default value is an empty slot.</summary>
public record struct Lease
{
    /// <summary>The <see cref="StartMs"/> of a lease that was stored without one.</summary>
    internal const long UnknownStart = -1;

    /// <summary>What the lease was given. It is null in an empty slot.</summary>
    public Grant? Grant { get; set; }

    public LeaseSecret Secret { get; init; }

    /// <summary>The id of the request that it was granted to, if that had one.</summary>
    public RequestKey Request { get; init; }

    /// <summary>When a live lease will expire, or when an ended lease ended, in the ledger's time.</summary>
    public long EndMs { get; set; }

    /// <summary>The TTL that the request asked for.</summary>
    public uint TtlMs { get; init; }

    /// <summary>The version of the plan that granted it.</summary>
    public int PlanVersion { get; init; }

    public LeaseStage Stage { get; set; }

    /// <summary>Whether the lease holds its units, which a graced lease does too.</summary>
    public readonly bool IsLive => Grant is not null && Stage != LeaseStage.Ended;

    /// <summary>The name of the caller that it was granted to, or null if that had none.</summary>
    internal string? Holder { get; init; }

    /// <summary>When it was granted, in the ledger's time.</summary>
    internal long StartMs { get; init; }

    /// <summary>A copy of the state of this lease, which is in the given slot.</summary>
    internal readonly LeaseState ToState(int slot) => new(new LeaseId(slot, Secret), Grant!, TtlMs, EndMs, Ended: !IsLive)
    {
        Holder = Holder,
        StartMs = StartMs == UnknownStart ? null : StartMs,
    };
}
