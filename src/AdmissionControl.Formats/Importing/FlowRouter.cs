namespace AdmissionControl.Formats;

/// <summary>
/// Gives each flow its paths for each service class: those that the file lists for it, or else the shortest and their detours. A class gets
/// only paths that are wide enough for it.
/// </summary>
internal sealed class FlowRouter(
    Topology topology,
    IReadOnlyList<ServiceClass> classes,
    ImportOptions options,
    FaultList faults,
    ImportNotes notes)
{
    // The limit on the hops of all patterns together. The plan for a larger model would exceed the limit on files.
    private const int MaxTotalHops = 3_000_000;

    // Every arc is wide enough for this bandwidth.
    private const long MinBandwidth = 1;

    private readonly int[] _classesByBandwidth = [.. Enumerable.Range(0, classes.Count).OrderBy(position => classes[position].Bandwidth)];
    private readonly Dictionary<long, PathChooser> _choosersByBandwidth = [];

    // What the report lists. A flow is in the first once for each of the file's paths that cannot be used.
    private readonly List<SitePair> _withDroppedPath = [];
    private readonly SortedSet<SitePair> _withDetours = [];
    private readonly SortedSet<SitePair> _lackingDetours = [];

    private List<(SitePair Ends, double Length)> _arcLengths = [];

    private int PathCount => options.Paths ?? ImportOptions.DefaultPaths;

    private PathLength Measure => options.By ?? PathLength.Hops;

    private string MeasureName => Measure.ToString().ToLowerInvariant();

    private bool MayUseFilePaths => options.Paths is null && options.By is null;

    /// <summary>Returns the flows that have a path, sorted by their ends. Reports an error and returns null if there are none.</summary>
    public List<Flow>? Route(List<Flow> flows, CancellationToken stop)
    {
        if (!MayUseFilePaths && flows.Any(HasFilePaths))
        {
            notes.Add("Ignored the file's own paths, because --paths or --by was given");
        }

        if (MeasureArcs() is not { } arcLengths)
        {
            return null;
        }

        _arcLengths = arcLengths;
        if (AssignPaths(flows, stop) is not { } routed)
        {
            return null;
        }

        AddNotes(unroutable: flows.Select(flow => flow.Ends).Except(routed.Select(flow => flow.Ends)));
        if (routed.Count == 0)
        {
            faults.AddFileError("no demand above zero has a path through the network");
            return null;
        }

        return [.. routed.OrderBy(flow => flow.Ends)];
    }

    /// <summary>Returns the report's words for how the paths of these flows were chosen.</summary>
    public string DescribePaths(List<Flow> flows)
    {
        var shortest = $"the {PathCount} shortest by {MeasureName}";
        if (_withDetours.Count > 0)
        {
            shortest += ", and detours";
        }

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

    /// <summary>Returns the flows that have a path. Reports an error and returns null if the model would be too large.</summary>
    private List<Flow>? AssignPaths(List<Flow> flows, CancellationToken stop)
    {
        List<Flow> routed = [];
        var totalHops = 0L;

        // The flows into one site share some of the work.
        foreach (var flow in flows.GroupBy(flow => flow.Ends.To).SelectMany(flowsToTarget => flowsToTarget))
        {
            stop.ThrowIfCancellationRequested();
            if (ChoosePathsByClass(flow) is not { } pathsByClass)
            {
                continue;
            }

            routed.Add(flow with { PathsByClass = pathsByClass });
            totalHops += pathsByClass.Sum(paths => (long)paths.Sum(CountHops));
            if (totalHops > MaxTotalHops)
            {
                ReportTooManyHops(routed.Count);
                return null;
            }
        }

        return routed;
    }

    private void AddNotes(IEnumerable<SitePair> unroutable)
    {
        var sites = topology.Sites;
        notes.AddList(
            "Dropped paths of the file that are broken, loop or pass their hop limit",
            _withDroppedPath.Select(sites.FormatDirected));
        notes.AddList("Dropped demands with no path", unroutable.Select(sites.FormatDirected));
        notes.AddList("Added detours around links that all the shortest paths share", _withDetours.Select(sites.FormatDirected));
        notes.AddList(
            "Kept demands that one failed link cuts off, although --paths 2 or more would go round it",
            _lackingDetours.Select(sites.FormatDirected));
    }

    private void ReportTooManyHops(int routedCount)
    {
        // Advise a fifth fewer demands than reached the limit, to leave a margin.
        var advisedPairs = Math.Max(1, routedCount * 4 / 5);
        faults.AddFileError(
            $"the paths pass the limit of {MaxTotalHops:N0} hops in a model; keep the largest demands with "
            + $"--pairs {advisedPairs}, or use fewer --paths or classes");
    }

    /// <summary>Returns the paths of each class, or null if the flow has no path of any width.</summary>
    private List<int[]>[]? ChoosePathsByClass(Flow flow)
    {
        var filePaths = UsesFilePaths(flow) ? FollowFilePaths(flow) : null;
        var choice = ChoosePaths(flow, filePaths, MinBandwidth);
        if (choice.Paths.Count == 0)
        {
            return null;
        }

        var pathsByClass = new List<int[]>[classes.Count];
        foreach (var position in _classesByBandwidth)
        {
            // The best paths for a narrower class are the best for this one too, if they are all wide enough.
            var bandwidth = classes[position].Bandwidth;
            if (!choice.Paths.All(path => topology.IsWideEnough(path, bandwidth)))
            {
                choice = ChoosePaths(flow, filePaths, bandwidth);
            }

            pathsByClass[position] = choice.Paths;
            if (choice.HasDetours)
            {
                _withDetours.Add(flow.Ends);
            }

            if (choice.LacksDetours)
            {
                _lackingDetours.Add(flow.Ends);
            }
        }

        return pathsByClass;
    }

    /// <param name="filePaths">The only paths that the file allows, or null if any path may be used.</param>
    private PathChoice ChoosePaths(Flow flow, List<int[]>? filePaths, long bandwidth)
    {
        var chooser = GetChooser(bandwidth);
        if (filePaths is null)
        {
            return chooser.ChooseShortest(flow, PathCount);
        }

        return chooser.KeepFixed(flow, filePaths.FindAll(path => topology.IsWideEnough(path, bandwidth)));
    }

    private PathChooser GetChooser(long bandwidth)
    {
        if (!_choosersByBandwidth.TryGetValue(bandwidth, out var chooser))
        {
            var wideArcs = _arcLengths.FindAll(arc => topology.GetCapacity(arc.Ends) >= bandwidth);
            chooser = new PathChooser(new WeightedGraph(topology.Sites.Count, wideArcs));
            _choosersByBandwidth[bandwidth] = chooser;
        }

        return chooser;
    }

    private List<int[]> FollowFilePaths(Flow flow)
    {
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
                _withDroppedPath.Add(flow.Ends);
            }
        }

        // Parallel links are merged, so different lists of links can pass through the same sites.
        return [.. paths.DistinctBy(path => string.Join(' ', path))];
    }

    /// <summary>Gives each arc its length. Reports an error and returns null if no arc has a length by the chosen measure.</summary>
    private List<(SitePair Ends, double Length)>? MeasureArcs()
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

        return topology.Arcs.ConvertAll(arc => (arc.Ends, GetLength(arc) ?? meanLength.Value));
    }

    private double? GetLength(Arc arc) => Measure switch
    {
        PathLength.Metric => arc.Metric,
        PathLength.Distance => arc.Distance,
        _ => 1,
    };
}
