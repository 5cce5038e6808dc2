namespace AdmissionControl.Core;

/// <summary>Where a lease is in its life. The numbers are stored in the journal, so they must not change.</summary>
public enum LeaseStage : byte
{
    /// <summary>The lease holds its units.</summary>
    Live,

    /// <summary>
    /// The lease holds its units on a grace period, because its TTL ran out while the service was down. It gets no second grace
    /// until it has been renewed.
    /// </summary>
    Graced,

    /// <summary>The lease is over. It is kept only so that a repeat of its request id is recognised.</summary>
    Ended,
}
