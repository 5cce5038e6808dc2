namespace AdmissionControl.Core;

/// <summary>What a <see cref="LedgerRecord"/> does to its lease.</summary>
public enum RecordKind
{
    /// <summary>A lease is put into the slot. For a cancelled request id, it is a lease that has already ended.</summary>
    Granted,

    /// <summary>The holder restarted the lease's TTL.</summary>
    Renewed,

    /// <summary>The lease got a grace period after an outage.</summary>
    Graced,

    /// <summary>The holder ended the lease.</summary>
    Released,

    /// <summary>The lease's TTL or grace period ran out.</summary>
    Expired,

    /// <summary>An operator ended the lease.</summary>
    Revoked,

    /// <summary>An ended lease that was kept for its request id is dropped.</summary>
    Forgotten,

    /// <summary>A live lease got another grant, and kept its id and its expiry time.</summary>
    Modified,
}
