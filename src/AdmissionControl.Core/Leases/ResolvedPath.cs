namespace AdmissionControl.Core;

/// <summary>The pools that a request gives, followed through a graph as far as they form a path.</summary>
/// <param name="Terms">The request. If there is no fault, it has both its ends.</param>
/// <param name="Arcs">Positions in <see cref="RoutingGraph.Arcs"/>.</param>
/// <param name="Fault">Null if the pools are a whole path from the source to the target.</param>
internal sealed record ResolvedPath(RouteTerms Terms, int[] Arcs, PathFault? Fault)
{
    /// <param name="terms">A request with a <see cref="RouteTerms.Path"/>.</param>
    public static ResolvedPath Resolve(RoutingGraph graph, RouteTerms terms)
    {
        var pools = terms.Path!.Pools;
        for (var index = 0; index < pools.Length; index++)
        {
            if (graph.ArcsOfPool(pools[index]).IsEmpty)
            {
                return new ResolvedPath(terms, Arcs: [], new PathFault(PathFaultKind.UnknownPool, index));
            }
        }

        if (terms.Source.Length > 0)
        {
            return Follow(graph, terms);
        }

        // A two-way pool can be entered from either end. If neither gives a path, the fault to report is the one that is further on.
        var starts = graph.ArcsOfPool(pools[0]).ToArray().Select(arc => graph.Nodes[graph.Arcs[arc].From]);
        var attempts = starts.Select(start => Follow(graph, terms with { Source = start })).ToList();
        return attempts.Find(attempt => attempt.Fault is null) ?? attempts.MaxBy(attempt => attempt.Arcs.Length)!;
    }

    private static ResolvedPath Follow(RoutingGraph graph, RouteTerms terms)
    {
        var pools = terms.Path!.Pools;
        var node = terms.Source;
        HashSet<string> passedNodes = [node];
        List<int> arcs = [];
        foreach (var pool in pools)
        {
            var arc = graph.FindArc(pool, from: node);
            if (arc < 0)
            {
                return new ResolvedPath(terms, [.. arcs], new PathFault(PathFaultKind.Gap, arcs.Count, node));
            }

            node = graph.Nodes[graph.Arcs[arc].To];
            if (!passedNodes.Add(node))
            {
                return new ResolvedPath(terms, [.. arcs], new PathFault(PathFaultKind.Loop, arcs.Count, node));
            }

            arcs.Add(arc);
        }

        return new ResolvedPath(terms with { Target = node }, [.. arcs], CheckEnds(terms, end: node));
    }

    private static PathFault? CheckEnds(RouteTerms terms, string end)
    {
        var lastIndex = terms.Path!.Pools.Length - 1;
        if (terms.Target.Length > 0 && terms.Target != end)
        {
            return new PathFault(PathFaultKind.WrongTarget, lastIndex, end);
        }

        if (terms.Limits.AvoidNodes.Contains(terms.Source))
        {
            return new PathFault(PathFaultKind.AvoidedEnd, Index: 0, terms.Source);
        }

        return terms.Limits.AvoidNodes.Contains(end) ? new PathFault(PathFaultKind.AvoidedEnd, lastIndex, end) : null;
    }
}
