using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>The names of the pools that a request asks to take, in order. There is at least one.</summary>
internal sealed record GivenPath(ImmutableArray<string> Pools)
{
    public bool Equals(GivenPath? other) => other is not null && Pools.SequenceEqual(other.Pools);

    public override int GetHashCode() => HashCode.Combine(Pools.Length, Pools[0]);
}
