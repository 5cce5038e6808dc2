using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>What a request by its ends asks of its path, beyond room. Most requests ask nothing, and share <see cref="None"/>.</summary>
internal sealed record RouteLimits
{
    public static RouteLimits None { get; } = new();

    public int? MaxHops { get; init; }

    public long? MaxLatencyNs { get; init; }

    /// <summary>The names of the links that the path must not use, as <see cref="ToSet"/> gives them.</summary>
    public ImmutableArray<string> AvoidLinks { get; init; } = [];

    /// <summary>The names of the nodes that the path must not visit, as <see cref="ToSet"/> gives them.</summary>
    public ImmutableArray<string> AvoidNodes { get; init; } = [];

    /// <summary>Sorts names and drops the repeats, so that a retry which lists them in another order is the same request.</summary>
    public static ImmutableArray<string> ToSet(IEnumerable<string> names) => [.. names.Distinct().Order(StringComparer.Ordinal)];

    public bool Equals(RouteLimits? other)
    {
        if (other is null || MaxHops != other.MaxHops || MaxLatencyNs != other.MaxLatencyNs)
        {
            return false;
        }

        return AvoidLinks.SequenceEqual(other.AvoidLinks) && AvoidNodes.SequenceEqual(other.AvoidNodes);
    }

    public override int GetHashCode() => HashCode.Combine(MaxHops, MaxLatencyNs, AvoidLinks.Length, AvoidNodes.Length);
}
