namespace AdmissionControl.Server;

public static class ApiLimits
{
    public const int MaxMessageBytes = 1024 * 1024;

    public const int MaxRequestIdLength = 256;

    public const int MaxLeasesInACall = 10_000;

    public const int MaxOperationsInABatch = 10_000;

    public const int MaxDomains = 2000;

    public const int MaxConnections = 4096;

    public const int MaxCallsOnAConnection = 256;

    /// <summary>Ours have 32. Any other text up to this length names an unknown lease.</summary>
    internal const int MaxLeaseIdLength = 256;

    /// <summary>Today's W3C trace context has 55, and a later version may have more.</summary>
    internal const int MaxTraceparentLength = 512;

    /// <summary>More than a message has room for, unless they are no lease ids at all.</summary>
    internal const int MaxRenewalsInABatch = 40_000;

    /// <summary>Room for two of the longest names, in any script, with their escapes.</summary>
    internal const int MaxUrlBytes = 32 * 1024;

    public static readonly TimeSpan DefaultTtl = TimeSpan.FromMinutes(10);

    public static readonly TimeSpan MaxTtl = TimeSpan.FromDays(30);
}
