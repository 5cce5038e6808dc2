namespace AdmissionControl.Planning;

/// <summary>The parameters of <see cref="FixedPoint"/>.</summary>
public sealed record FixedPointOptions
{
    /// <summary>The share of the way that each round moves the prices towards their target. This is c in section 3.2.2.</summary>
    public double Damping { get; init; } = 0.5;

    /// <summary>The maximum number of rounds. This is U in section 3.2.2.</summary>
    public int Rounds { get; init; } = 1000;

    /// <summary>The largest headroom of any entry, as a share of a pool's capacity. This is ε_M in section 5.</summary>
    public double Epsilon { get; init; }
}
