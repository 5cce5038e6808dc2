namespace AdmissionControl.Core;

/// <summary>One path of a flow, as positions in <see cref="RoutingGraph.Arcs"/>.</summary>
/// <param name="Arcs">From the source to the target.</param>
/// <param name="ReturnArcs">From the target to the source, over the same links. It is empty unless the flow is bidirectional.</param>
internal sealed record FlowPath(int[] Arcs, int[] ReturnArcs)
{
    /// <summary>Each pool, and how many times the flow crosses it. That is twice for a two-way pool that carries both directions.</summary>
    public List<(int Pool, int Crossings)> CrossingsIn(RoutingGraph graph)
    {
        List<(int Pool, int Crossings)> crossings = new(Arcs.Length + ReturnArcs.Length);
        for (var hop = 0; hop < Arcs.Length; hop++)
        {
            var pool = graph.Arcs[Arcs[hop]].Pool;
            if (ReturnArcs.Length == 0)
            {
                crossings.Add((pool, 1));
                continue;
            }

            var returnPool = graph.Arcs[ReturnArcs[^(hop + 1)]].Pool;
            if (returnPool == pool)
            {
                crossings.Add((pool, 2));
            }
            else
            {
                crossings.Add((pool, 1));
                crossings.Add((returnPool, 1));
            }
        }

        return crossings;
    }
}

/// <summary>All the paths of a flow. The two share no pool.</summary>
/// <param name="Backup">It is null unless the request asks for one.</param>
internal sealed record FlowPaths(FlowPath Main, FlowPath? Backup = null)
{
    public IEnumerable<FlowPath> Both => Backup is null ? [Main] : [Main, Backup];
}
