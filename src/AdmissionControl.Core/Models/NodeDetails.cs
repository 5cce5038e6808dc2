using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>What a model says of a node beyond its name. No decision depends on it.</summary>
internal sealed record NodeDetails(string Name)
{
    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    public ImmutableArray<KeyValuePair<string, string>> Attributes { get; init; } = [];
}
