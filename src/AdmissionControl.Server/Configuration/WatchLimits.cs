namespace AdmissionControl.Server.Configuration;

/// <summary>The limits of WatchLeases. docs/reference/api.md lists them for users. The times are in real time.</summary>
internal sealed record WatchLimits
{
    /// <summary>How many events each domain keeps, and so how far a watch may fall behind.</summary>
    public int KeptEvents { get; init; } = 100_000;

    /// <summary>How many watches may be open. Over HTTP each takes a connection, so this is well below the limit on those.</summary>
    public int MaxWatches { get; init; } = 1024;

    /// <summary>How long one message may wait for the caller to read.</summary>
    public TimeSpan WriteTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long a watch waits for its domain to have a leader that answers.</summary>
    public TimeSpan ReconnectTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>After this long in silence a watch gets a message with no events, so that each end notices if the other has gone.</summary>
    public TimeSpan HeartbeatPeriod { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How often a watch that is waiting checks its caller's credentials and its leader.</summary>
    public TimeSpan CheckPeriod { get; init; } = TimeSpan.FromMilliseconds(500);
}
