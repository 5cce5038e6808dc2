using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>What makes a pool one direction of a link, so that requests by their ends can be routed over it.</summary>
/// <param name="Link">The name of the physical link, which both its directions share.</param>
internal sealed record PoolEnds(string From, string To, string Link)
{
    /// <summary>Whether this one pool serves both directions.</summary>
    public bool TwoWay { get; init; }

    /// <summary>The delay in nanoseconds. It is a whole number so that a path's sum can be compared with a limit exactly.</summary>
    public long LatencyNs { get; init; }

    /// <summary>The names of things that can fail together with this link, such as a shared duct.</summary>
    public ImmutableArray<string> RiskGroups { get; init; } = [];

    /// <summary>Text that is handed back with each hop, such as a port.</summary>
    public ImmutableArray<KeyValuePair<string, string>> Attributes { get; init; } = [];

    /// <summary>The name of a link that the model does not name. It is the same for both directions.</summary>
    public static string DefaultLink(string from, string to) => string.CompareOrdinal(from, to) <= 0 ? $"{from}-{to}" : $"{to}-{from}";
}
