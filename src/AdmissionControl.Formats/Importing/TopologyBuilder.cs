using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>
/// Cleans up a network. It drops loops, merges parallel links into arcs with whole capacities, and makes their pools. For a graph,
/// <see cref="GraphPoolBuilder"/> makes the arcs and pools instead. Each change and assumption is noted for the report.
/// </summary>
internal sealed class TopologyBuilder
{
    private readonly SiteIndex _sites;
    private readonly ImportOptions _options;
    private readonly FaultList _faults;
    private readonly ImportNotes _notes;
    private readonly Dictionary<string, SitePair> _endsByLinkId = [];
    private readonly Dictionary<SitePair, int> _poolByArc = [];

    private TopologyBuilder(SiteIndex sites, ImportOptions options, FaultList faults, ImportNotes notes)
    {
        _sites = sites;
        _options = options;
        _faults = faults;
        _notes = notes;
    }

    /// <summary>Builds a topology in which parallel links are merged. It must not be used if errors were reported.</summary>
    public static Topology Build(Network network, ImportOptions options, FaultList faults, ImportNotes notes)
    {
        var sites = new SiteIndex(network.Sites, faults, notes);
        var builder = new TopologyBuilder(sites, options, faults, notes);
        return builder.Build(network, builder.CreateMergedPools);
    }

    /// <summary>Builds a topology in which each link has its own pools, with ends. It must not be used if errors were reported.</summary>
    public static Topology BuildGraph(Network network, ImportOptions options, FaultList faults, ImportNotes notes)
    {
        var sites = new SiteIndex(network.Sites, faults, notes);
        var builder = new TopologyBuilder(sites, options, faults, notes);
        return builder.Build(network, (links, scale) => new GraphPoolBuilder(sites, scale, options, faults, notes).Build(links));
    }

    /// <summary>Returns the sites that can be reached from the first, in order of number, and marks them as visited.</summary>
    private static int[] VisitIsland(int firstSite, ILookup<int, int> neighbours, HashSet<int> visited)
    {
        visited.Add(firstSite);
        List<int> island = [firstSite];
        for (var next = 0; next < island.Count; next++)
        {
            foreach (var neighbour in neighbours[island[next]])
            {
                if (visited.Add(neighbour))
                {
                    island.Add(neighbour);
                }
            }
        }

        return [.. island.Order()];
    }

    private static SitePair[] BothDirections(SitePair ends) => [ends, ends.Reverse];

    private Topology Build(Network network, Func<List<ResolvedLink>, ModelScale, (List<Arc> Arcs, List<Pool> Pools)> createPools)
    {
        var links = ResolveLinks(network.Links);
        var scale = new ModelScale(links, network, _options, _faults, _notes);
        var capacityNotes = new CapacityNotes(_sites, _options, _faults, _notes);
        capacityNotes.ReportMissing(links, network.CapacityHint);
        capacityNotes.NoteInterpreted(links, hasUnit: scale.Unit is not null);

        var (arcs, pools) = createPools(links, scale);
        scale.ReportRounding();
        if (pools.Count == 0 && !_faults.HasErrors)
        {
            _faults.AddFileError("the network has no link with a capacity of 1 or more between two nodes");
        }

        var islands = FindIslands(arcs);
        return new Topology
        {
            Sites = _sites,
            Arcs = arcs,
            Pools = pools,
            PoolByArc = _poolByArc,
            EndsByLinkId = _endsByLinkId,
            Scale = scale,
            Islands = islands,
        };
    }

    /// <summary>Finds the sites of each link. Returns the links that join two different sites.</summary>
    private List<ResolvedLink> ResolveLinks(List<Link> links)
    {
        List<ResolvedLink> resolved = [];
        List<string> sitesWithLoop = [];
        foreach (var link in links)
        {
            if (_sites.ResolvePair(link.From, link.To, SiteLookup.IdFirst, link.Line, _faults) is not { } ends)
            {
                continue;
            }

            _endsByLinkId[link.Id ?? ""] = ends;
            if (ends.IsLoop)
            {
                sitesWithLoop.Add(_sites.Names[ends.From]);
            }
            else
            {
                resolved.Add(new ResolvedLink(ends, link));
            }
        }

        _notes.AddList("Dropped links from a node to itself", sitesWithLoop);
        return resolved;
    }

    private (List<Arc> Arcs, List<Pool> Pools) CreateMergedPools(List<ResolvedLink> links, ModelScale scale)
    {
        var arcs = DropEmptyArcs(MergeLinks(links, scale));
        return (arcs, CreatePools(arcs));
    }

    /// <summary>Makes an arc for each direction that some link serves, in order of their ends.</summary>
    private List<Arc> MergeLinks(List<ResolvedLink> links, ModelScale scale)
    {
        var linksByEnds = links.ToLookup(item => item.Ends);
        var directions = linksByEnds.SelectMany(group => BothDirections(group.Key)).Distinct().Order();

        List<Arc> arcs = [];
        List<ResolvedLink> parallel = [];
        List<string> listedBothWays = [];
        List<string> oneWay = [];
        foreach (var ends in directions)
        {
            var forward = linksByEnds[ends].ToList();
            var twoWayReverse = linksByEnds[ends.Reverse].Where(item => !item.Link.IsOneWay).ToList();

            // A pair that is listed both ways is read as the two directions of one link. If it is really two links, this mistake only
            // leaves capacity unused.
            var members = forward.Count > 0 ? forward : twoWayReverse;
            if (members.Count == 0)
            {
                oneWay.Add(_sites.FormatDirected(ends.Reverse));
                continue;
            }

            if (members.Count > 1)
            {
                parallel.Add(members[1]);
            }

            if (forward.Count > 0 && twoWayReverse.Count > 0)
            {
                listedBothWays.Add(_sites.FormatUndirected(ends));
            }

            arcs.Add(CreateArc(ends, members, scale));
        }

        ReportSummedLinks(parallel);
        _notes.AddList("Merged pairs listed both ways into the two directions of one link", listedBothWays.Distinct());
        _notes.AddList("Kept links one-way, as the file has them", oneWay);
        return arcs;
    }

    /// <summary>Summing overstates what one flow can have, so it is a warning as well as a note.</summary>
    /// <param name="secondLinks">The second of the parallel links in each direction that has some.</param>
    private void ReportSummedLinks(List<ResolvedLink> secondLinks)
    {
        if (secondLinks.Count == 0)
        {
            return;
        }

        var names = secondLinks.Select(FormatLink).Distinct().ToList();
        _notes.AddList("Merged parallel links, adding their capacities", names);
        _faults.AddWarning(
            secondLinks[0].Link.Line,
            key: "",
            $"parallel links are summed into one pool ({ImportNotes.FormatList(names)}), which can admit a flow that is wider than "
            + "any one of them; --graph gives each link its own pools");
    }

    private Arc CreateArc(SitePair ends, List<ResolvedLink> links, ModelScale scale)
    {
        var capacity = scale.ToWholeUnits(links, _sites.FormatUndirected(ends));
        var metric = links.Min(item => item.Link.Metric);
        var distance = links.Min(item => item.Link.Distance) ?? _sites.ComputeDistance(ends);
        return new Arc(ends, capacity, metric, distance);
    }

    private List<Arc> DropEmptyArcs(List<Arc> arcs)
    {
        var kept = arcs.FindAll(arc => arc.Capacity > 0);
        var dropped = arcs.Where(arc => arc.Capacity == 0).Select(arc => _sites.FormatUndirected(arc.Ends));
        _notes.AddList("Dropped links with a capacity below 1", dropped.Distinct());
        return kept;
    }

    /// <summary>Makes a pool for each arc, or with <c>--shared</c> for each pair of opposite arcs.</summary>
    private List<Pool> CreatePools(List<Arc> arcs)
    {
        List<Pool> pools = [];
        List<string> asymmetric = [];
        var poolNames = new UniqueNames();
        foreach (var group in arcs.GroupBy(GetPoolEnds).OrderBy(group => group.Key))
        {
            foreach (var arc in group)
            {
                _poolByArc[arc.Ends] = pools.Count;
            }

            var name = poolNames.Reserve(FormatPool(group.Key));
            var capacity = group.Min(arc => arc.Capacity);
            pools.Add(new Pool(name, capacity));
            if (group.Any(arc => arc.Capacity != capacity))
            {
                asymmetric.Add(_sites.FormatUndirected(group.Key));
            }
        }

        _notes.AddList("Assumed the lower capacity where two directions differ", asymmetric);
        return pools;
    }

    /// <summary>Finds the connected groups of sites, ignoring the direction of arcs.</summary>
    private List<int[]> FindIslands(List<Arc> arcs)
    {
        var neighbours = arcs.SelectMany(arc => BothDirections(arc.Ends)).ToLookup(ends => ends.From, ends => ends.To);
        HashSet<int> visited = [];
        List<int[]> islands = [];
        foreach (var site in neighbours.Select(group => group.Key))
        {
            if (!visited.Contains(site))
            {
                islands.Add(VisitIsland(site, neighbours, visited));
            }
        }

        List<int[]> largestFirst = [.. islands.OrderByDescending(island => island.Length)];
        var unlinkedSites = _sites.Names.Where((_, site) => !visited.Contains(site));
        var smallerIslands = largestFirst.Skip(1).Select(island => $"{island.Length} nodes around {_sites.Names[island[0]]}");
        _notes.AddList("Dropped nodes with no link", unlinkedSites);
        _notes.AddList("Kept islands that no link joins to the rest", smallerIslands);
        return largestFirst;
    }

    private SitePair GetPoolEnds(Arc arc) => _options.Shared ? arc.Ends.Undirected : arc.Ends;

    private string FormatPool(SitePair ends)
    {
        if (_options.Shared)
        {
            return _sites.FormatUndirected(ends);
        }

        return _sites.FormatDirected(ends);
    }

    private string FormatLink(ResolvedLink link) => _sites.FormatUndirected(link.Ends);
}
