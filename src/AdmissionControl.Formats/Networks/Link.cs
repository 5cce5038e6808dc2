namespace AdmissionControl.Formats;

/// <summary>A link between two sites, as a network file lists it. A value that the file does not give is null.</summary>
internal sealed record Link(int Line, string From, string To)
{
    /// <summary>What the file's own paths call this link. Only SNDlib has these.</summary>
    public string? Id { get; init; }

    public bool IsOneWay { get; init; }

    public Amount? Capacity { get; init; }

    /// <summary>The routing cost, such as an IGP metric.</summary>
    public double? Metric { get; init; }

    public double? Distance { get; init; }

    public LatencyAttribute? Latency { get; init; }
}
