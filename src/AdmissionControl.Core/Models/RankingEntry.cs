using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>
/// One line of a plan's ranking. It offers a pattern to a request type while the pattern's state, which is its number of live
/// leases, lies in a range. In the terms of Fu, Moran and Taylor, it is a run of pattern-state pairs.
/// </summary>
/// <param name="RequestType">A position in <see cref="Model.RequestTypes"/>.</param>
/// <param name="Pattern">
/// A position in <see cref="Model.Patterns"/>. Null makes this a block entry: a request of the type that gets this far is blocked.
/// </param>
public sealed record RankingEntry(int RequestType, int? Pattern)
{
    /// <summary>The value that the planner sorted by.</summary>
    public double? Index { get; init; }

    /// <summary>Whether this entry keeps room for its type's next request, which the entries below it may then not use.</summary>
    public bool Reserves { get; init; }

    /// <summary>Units that must stay free after an admission, in some of the pattern's own pools.</summary>
    public ImmutableArray<PoolUnits> Headroom { get; init; } = [];

    /// <summary>The lowest number of the pattern's live leases at which the entry applies.</summary>
    public long MinState { get; init; }

    /// <summary>The highest number of the pattern's live leases at which the entry applies.</summary>
    public long MaxState { get; init; } = long.MaxValue;

    /// <summary>The headroom in one pool, or zero if the entry has none there.</summary>
    public long HeadroomIn(int pool)
    {
        foreach (var headroom in Headroom)
        {
            if (headroom.Pool == pool)
            {
                return headroom.Units;
            }
        }

        return 0;
    }
}
