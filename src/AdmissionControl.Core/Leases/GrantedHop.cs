using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>
/// One step of a lease's path, as the model described it when the lease was granted. It holds only names, so it outlives its plan. All
/// the leases that cross a pool in the same direction share one instance.
/// </summary>
internal sealed class GrantedHop(string pool, string link, string from, string to, ImmutableArray<KeyValuePair<string, string>> attributes)
    : IEquatable<GrantedHop>
{
    // The journal looks up every hop of every lease that it writes, so the hash is computed once.
    private readonly int _hashCode = HashCode.Combine(pool, link, from, to, HashAttributes(attributes));

    public string Pool { get; } = pool;

    public string Link { get; } = link;

    public string From { get; } = from;

    public string To { get; } = to;

    public ImmutableArray<KeyValuePair<string, string>> Attributes { get; } = attributes;

    /// <summary>A place for the ledger's caller to cache the hop in its wire format. The ledger does not read it.</summary>
    public object? Cached { get; set; }

    public bool Equals(GrantedHop? other)
    {
        if (ReferenceEquals(this, other))
        {
            return true;
        }

        if (other is null || Pool != other.Pool || Link != other.Link || From != other.From || To != other.To)
        {
            return false;
        }

        return Attributes.SequenceEqual(other.Attributes, (left, right) => left.Key == right.Key && left.Value == right.Value);
    }

    public override bool Equals(object? obj) => Equals(obj as GrantedHop);

    public override int GetHashCode() => _hashCode;

    private static int HashAttributes(ImmutableArray<KeyValuePair<string, string>> attributes)
    {
        var hash = default(HashCode);
        foreach (var (key, value) in attributes)
        {
            hash.Add(key);
            hash.Add(value);
        }

        return hash.ToHashCode();
    }
}
