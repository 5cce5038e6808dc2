namespace AdmissionControl.Formats;

/// <summary>Chooses the paths of flows for connections of one bandwidth, among the arcs that are wide enough for it.</summary>
internal sealed class PathChooser
{
    private readonly WeightedGraph _graph;
    private readonly Bridges _bridges;

    // A finder serves all the flows into one site, so callers should ask for those together.
    private PathFinder? _finder;

    /// <param name="graph">The arcs that are wide enough.</param>
    public PathChooser(WeightedGraph graph)
    {
        _graph = graph;
        _bridges = new Bridges(graph);
    }

    /// <summary>Chooses the shortest paths and their detours. One path means fixed routing, so it gets no detour.</summary>
    public PathChoice ChooseShortest(Flow flow, int count)
    {
        var shortest = GetFinder(flow).FindPaths(flow.Ends.From, count, flow.MaxHops);
        if (count == 1)
        {
            return KeepFixed(flow, shortest);
        }

        var detours = FindDetours(flow, shortest).ToList();
        return new PathChoice([.. shortest, .. detours], HasDetours: detours.Count > 0, LacksDetours: false);
    }

    /// <summary>Chooses exactly these paths, and finds out whether they would need a detour.</summary>
    public PathChoice KeepFixed(Flow flow, List<int[]> paths) =>
        new(paths, HasDetours: false, LacksDetours: FindDetours(flow, paths).Any());

    private static IEnumerable<SitePair> LinksOf(int[] path) => SitePair.HopsOf(path).Select(hop => hop.Undirected);

    /// <summary>
    /// Yields paths until every link that can be avoided within the hop limit is avoided by some path. Each avoids as many as possible of
    /// the links that all earlier paths share, so one is added wherever one is enough.
    /// </summary>
    private IEnumerable<int[]> FindDetours(Flow flow, List<int[]> paths)
    {
        if (paths.Count == 0)
        {
            yield break;
        }

        var sharedLinks = LinksOf(paths[0]).ToHashSet();
        foreach (var path in paths.Skip(1))
        {
            sharedLinks.IntersectWith(LinksOf(path));
        }

        sharedLinks.RemoveWhere(_bridges.Contains);
        while (sharedLinks.Count > 0)
        {
            var detour = GetFinder(flow).FindPathAvoiding(flow.Ends.From, sharedLinks, flow.MaxHops);
            if (detour is null || sharedLinks.IsSubsetOf(LinksOf(detour)))
            {
                yield break;
            }

            yield return detour;
            sharedLinks.IntersectWith(LinksOf(detour));
        }
    }

    private PathFinder GetFinder(Flow flow)
    {
        if (_finder?.Target != flow.Ends.To)
        {
            _finder = new PathFinder(_graph, flow.Ends.To);
        }

        return _finder;
    }
}
