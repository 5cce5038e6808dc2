using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>A network after <see cref="TopologyBuilder"/> has cleaned it up: numbered sites, arcs between them, and pools.</summary>
internal sealed class Topology
{
    public required SiteIndex Sites { get; init; }

    /// <summary>The arcs that have a capacity of at least 1, in order of their ends. A graph has one for each parallel link.</summary>
    public required List<Arc> Arcs { get; init; }

    public required List<Pool> Pools { get; init; }

    /// <summary>The position in <see cref="Pools"/> of each arc's pool. It is empty for a graph, whose pools name their own ends.</summary>
    public required IReadOnlyDictionary<SitePair, int> PoolByArc { get; init; }

    /// <summary>The ends of each link, by the id that the file's own paths use.</summary>
    public required IReadOnlyDictionary<string, SitePair> EndsByLinkId { get; init; }

    /// <summary>The unit of the capacities.</summary>
    public required ModelScale Scale { get; init; }

    /// <summary>The connected groups of sites, the largest first. A site with no link is in none of them.</summary>
    public required List<int[]> Islands { get; init; }

    public int GetPool(SitePair arc) => PoolByArc[arc];

    /// <summary>Returns the capacity of an arc's pool. If both directions share the pool, it may be less than the arc's own.</summary>
    public long GetCapacity(SitePair arc) => Pools[GetPool(arc)].Capacity;

    /// <summary>Whether an idle path, given as a list of sites, has room for one connection of this bandwidth.</summary>
    public bool IsWideEnough(int[] path, long bandwidth) => SitePair.HopsOf(path).All(hop => GetCapacity(hop) >= bandwidth);

    /// <summary>Returns the sites along these links, or null unless they lead from one end to the other without a loop.</summary>
    public int[]? FollowLinks(SitePair ends, string[] linkIds)
    {
        List<int> path = [ends.From];

        // A path with as many links as there are sites already has a loop, so the rest need not be followed.
        foreach (var id in linkIds.Take(Sites.Count))
        {
            if (!EndsByLinkId.TryGetValue(id, out var link))
            {
                return null;
            }

            // A path may use a link in either direction.
            var current = path[^1];
            var hop = link.From == current ? link : link.Reverse;
            if (hop.From != current || !PoolByArc.ContainsKey(hop))
            {
                return null;
            }

            path.Add(hop.To);
        }

        var hasLoop = path.Distinct().Count() != path.Count;
        if (path[^1] != ends.To || hasLoop)
        {
            return null;
        }

        return [.. path];
    }
}
