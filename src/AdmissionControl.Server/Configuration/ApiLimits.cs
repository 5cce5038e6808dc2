namespace AdmissionControl.Server;

/// <summary>The fixed limits on what callers may send. docs/reference/api.md lists them for users.</summary>
public static class ApiLimits
{
    public const int MaxMessageBytes = 1024 * 1024;

    public const int MaxRequestIdLength = 256;

    public const int MaxLeasesInACall = 10_000;

    public const int MaxOperationsInABatch = 10_000;

    public const int MaxDomains = 2000;

    public const int MaxConnections = 4096;

    public const int MaxCallsOnAConnection = 256;

    /// <summary>Our lease ids have 32 characters. Any other text up to this length is treated as an unknown lease.</summary>
    internal const int MaxLeaseIdLength = 256;

    internal const int MaxLabelLength = 256;

    /// <summary>The most names in each of avoid_links, avoid_nodes and path.</summary>
    internal const int MaxNamesInAList = 1000;

    /// <summary>Version 00 of the W3C traceparent header has 55 characters, and a later version may have more.</summary>
    internal const int MaxTraceparentLength = 512;

    /// <summary>A message has no room for this many real lease ids, so only a batch of short, invalid ids can reach it.</summary>
    internal const int MaxRenewalsInABatch = 40_000;

    /// <summary>Room for two of the longest names, in any script, with their escapes.</summary>
    internal const int MaxUrlBytes = 32 * 1024;

    public static readonly TimeSpan DefaultTtl = TimeSpan.FromMinutes(10);

    public static readonly TimeSpan MaxTtl = TimeSpan.FromDays(30);
}
