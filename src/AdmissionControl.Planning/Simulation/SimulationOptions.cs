namespace AdmissionControl.Planning;

/// <summary>The settings of a <see cref="Simulator"/>.</summary>
public sealed record SimulationOptions
{
    public long Seed { get; init; } = 1;

    /// <summary>The number of independent runs.</summary>
    public int Replications { get; init; } = 10;

    /// <summary>
    /// The expected number of arrivals in each replication, after its warm-up. By default a replication covers 100,000 arrivals, or
    /// three times the longest holding time if that is longer.
    /// </summary>
    public long? Arrivals { get; init; }

    /// <summary>The distribution of holding times.</summary>
    public Holding Holding { get; init; }
}
