namespace AdmissionControl.Tests.Faults;

/// <summary>What a client saw of a lease that it never renewed. Its TTL began between the request and the answer.</summary>
/// <param name="Asked">When the request for the lease was sent.</param>
/// <param name="Answered">When the grant arrived.</param>
internal sealed record WatchedLease(string Name, TimeSpan Ttl, TimeSpan Asked, TimeSpan Answered)
{
    /// <summary>When the last poll that found the lease live was sent.</summary>
    public TimeSpan SeenLive { get; set; }

    /// <summary>When the answer arrived that the lease had ended.</summary>
    public TimeSpan? SeenEnded { get; set; }
}
