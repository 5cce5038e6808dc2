namespace AdmissionControl.Core;

/// <summary>The limits on a model's graph and forecast, which bound the work of a search and the size of a plan.</summary>
internal static class RoutingLimits
{
    public const int MaxNodes = 5_000;

    public const int MaxPoolsWithEnds = 50_000;

    public const int MaxDemands = 1_000_000;

    public const int MaxClasses = 64;

    public const int MaxSizesPerClass = 256;

    /// <summary>The most attributes of one pool or node, and the most risk groups of one pool.</summary>
    public const int MaxAttributes = 32;

    /// <summary>The longest delay of one pool, 1,000 s. A double then holds the delay of any path exactly, in nanoseconds.</summary>
    public const long MaxLatencyNs = 1_000_000_000_000;
}
