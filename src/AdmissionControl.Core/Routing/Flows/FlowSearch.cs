namespace AdmissionControl.Core;

/// <summary>Finds all the paths that a request needs, by the weights that were last set. Only one thread may use it at a time.</summary>
/// <param name="graph">The way back is sure to be within a limit only in a graph <see cref="RoutingGraph.WithSlowerDirections"/>.</param>
internal sealed class FlowSearch(RoutingGraph graph, SharedRisks risks, FlowWeights weights)
{
    private readonly PathSearch _single = new(graph);
    private readonly DisjointPairSearch _pairs = new(graph, risks);

    /// <returns>Null if none were found.</returns>
    public FlowPaths? Find(RouteRequest request)
    {
        if (request.Path is { } given)
        {
            var isUsable = request.AllowsLengthOf(given, graph) && given.All(IsUsable);
            return isUsable ? Complete(request, weights.ToFlowPath(given)) : null;
        }

        if (!request.HasBackup)
        {
            return _single.TryFind(request, weights.Table) ? new FlowPaths(weights.ToFlowPath(_single.Path.Arcs.ToArray())) : null;
        }

        if (_pairs.FindPair(request, weights.Table) is not { } pair)
        {
            return null;
        }

        return new FlowPaths(weights.ToFlowPath(pair.Main), weights.ToFlowPath(pair.Backup));
    }

    /// <summary>Takes a main path as it is, and adds a backup if the request needs one.</summary>
    /// <returns>Null if that path has no backup.</returns>
    public FlowPaths? Complete(RouteRequest request, FlowPath main)
    {
        if (!request.HasBackup)
        {
            return new FlowPaths(main);
        }

        var backup = _pairs.FindBackup(request, weights.Table, main.Arcs);
        return backup is null ? null : new FlowPaths(main, weights.ToFlowPath(backup));
    }

    private bool IsUsable(int arc) => double.IsFinite(weights.Table.WeightOf(graph.Arcs[arc]));
}
