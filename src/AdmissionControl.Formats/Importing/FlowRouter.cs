namespace AdmissionControl.Formats;

/// <summary>Gives each flow its paths: those that the file lists for it, or else the shortest.</summary>
internal sealed class FlowRouter(Topology topology, ImportOptions options, FaultList faults, ImportNotes notes)
{
    // The limit on the hops of all patterns together. The plan for a larger model would exceed the limit on files.
    private const int MaxTotalHops = 3_000_000;

    private int PathCount => options.Paths ?? ImportOptions.DefaultPaths;

    private PathLength Measure => options.By ?? PathLength.Hops;

    private string MeasureName => Measure.ToString().ToLowerInvariant();

    private bool MayUseFilePaths => options.Paths is null && options.By is null;

    /// <summary>Returns the flows that have a path, sorted by their ends. Reports an error and returns null if there are none.</summary>
    /// <param name="classCount">The number of service classes, each of which gets a pattern for every path.</param>
    public List<Flow>? Route(List<Flow> flows, int classCount, CancellationToken stop)
    {
        if (!MayUseFilePaths && flows.Any(HasFilePaths))
        {
            notes.Add("Ignored the file's own paths, because --paths or --by was given");
        }

        if (BuildGraph() is not { } graph)
        {
            return null;
        }

        if (AssignPaths(flows, graph, classCount, stop) is not { } allFlows)
        {
            return null;
        }

        var unroutable = allFlows.Where(flow => flow.Paths.Count == 0);
        notes.AddList("Dropped demands with no path", unroutable.Select(flow => topology.Sites.FormatDirected(flow.Ends)));

        List<Flow> routed = [.. allFlows.Where(flow => flow.Paths.Count > 0).OrderBy(flow => flow.Ends)];
        if (routed.Count == 0)
        {
            faults.AddFileError("no demand above zero has a path through the network");
            return null;
        }

        return routed;
    }

    /// <summary>Returns the report's words for how the paths of these flows are chosen.</summary>
    public string DescribePaths(List<Flow> flows)
    {
        var shortest = $"the {PathCount} shortest by {MeasureName}";
        string description;
        if (!flows.Any(UsesFilePaths))
        {
            description = shortest;
        }
        else if (flows.All(UsesFilePaths))
        {
            description = "the file's own";
        }
        else
        {
            description = $"the file's own, or else {shortest}";
        }

        if (flows.Any(flow => flow.MaxHops < int.MaxValue))
        {
            description += ", within the file's hop limits";
        }

        return description;
    }

    private static int CountHops(int[] path) => path.Length - 1;

    private static bool HasFilePaths(Flow flow) => flow.FilePaths.Count > 0;

    private bool UsesFilePaths(Flow flow) => MayUseFilePaths && HasFilePaths(flow);

    /// <summary>Returns every flow with its paths, if any. Reports an error and returns null if the model would be too large.</summary>
    private List<Flow>? AssignPaths(List<Flow> flows, WeightedGraph graph, int classCount, CancellationToken stop)
    {
        List<Flow> routed = [];
        List<string> droppedPaths = [];
        var totalHops = 0L;

        // One path finder serves all the flows into the same site.
        foreach (var flowsToTarget in flows.GroupBy(flow => flow.Ends.To))
        {
            var finder = new PathFinder(graph, target: flowsToTarget.Key);
            foreach (var flow in flowsToTarget)
            {
                stop.ThrowIfCancellationRequested();
                var paths = ChoosePaths(flow, finder, droppedPaths);
                routed.Add(flow with { Paths = paths });

                totalHops += (long)classCount * paths.Sum(CountHops);
                if (totalHops > MaxTotalHops)
                {
                    ReportTooManyHops(routed.Count);
                    return null;
                }
            }
        }

        notes.AddList("Dropped paths of the file that are broken, loop or pass their hop limit", droppedPaths);
        return routed;
    }

    private void ReportTooManyHops(int routedCount)
    {
        // Advise a fifth fewer demands than reached the limit, to leave a margin.
        var advisedPairs = Math.Max(1, routedCount * 4 / 5);
        faults.AddFileError(
            $"the paths pass the limit of {MaxTotalHops:N0} hops in a model; keep the largest demands with "
            + $"--pairs {advisedPairs}, or use fewer --paths or classes");
    }

    /// <param name="droppedPaths">Receives the name of the flow once for each of the file's paths that cannot be used.</param>
    private List<int[]> ChoosePaths(Flow flow, PathFinder finder, List<string> droppedPaths)
    {
        if (!UsesFilePaths(flow))
        {
            return finder.FindPaths(flow.Ends.From, PathCount, flow.MaxHops);
        }

        List<int[]> paths = [];
        foreach (var linkIds in flow.FilePaths)
        {
            var path = topology.FollowLinks(flow.Ends, linkIds);
            if (path is not null && CountHops(path) <= flow.MaxHops)
            {
                paths.Add(path);
            }
            else
            {
                droppedPaths.Add(topology.Sites.FormatDirected(flow.Ends));
            }
        }

        // Parallel links are merged, so different lists of links can pass through the same sites.
        return [.. paths.DistinctBy(path => string.Join(' ', path))];
    }

    /// <summary>Gives each arc its length. Reports an error and returns null if no arc has a length by the chosen measure.</summary>
    private WeightedGraph? BuildGraph()
    {
        // The average skips the arcs that have no length.
        var meanLength = topology.Arcs.Average(GetLength);
        if (meanLength is not > 0)
        {
            var needed = Measure == PathLength.Metric ? "a metric" : "a length or coordinates";
            faults.AddFileError($"--by {MeasureName}: no link has {needed}; use --by hops");
            return null;
        }

        var arcsWithoutLength = topology.Arcs.Where(arc => GetLength(arc) is null);
        var linkNames = arcsWithoutLength.Select(arc => topology.Sites.FormatUndirected(arc.Ends)).Distinct();
        notes.AddList($"Assumed the mean {MeasureName}, {meanLength:G4}, for links that have none", linkNames);

        var arcs = topology.Arcs.ConvertAll(arc => (arc.Ends, GetLength(arc) ?? meanLength.Value));
        return new WeightedGraph(topology.Sites.Count, arcs);
    }

    private double? GetLength(Arc arc) => Measure switch
    {
        PathLength.Metric => arc.Metric,
        PathLength.Distance => arc.Distance,
        _ => 1,
    };
}
