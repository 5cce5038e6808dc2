using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Makes the pools of a graph: one for each direction of each physical link, with its ends, link name and latency.</summary>
internal sealed class GraphPoolBuilder(SiteIndex sites, ModelScale scale, ImportOptions options, FaultList faults, ImportNotes notes)
{
    private readonly LatencyEstimator _latencies = new(sites, faults);
    private readonly UniqueNames _linkNames = new();
    private readonly UniqueNames _poolNames = new();
    private readonly List<Arc> _arcs = [];
    private readonly List<Pool> _pools = [];

    // What the report lists.
    private readonly List<string> _parallel = [];
    private readonly List<string> _listedBothWays = [];
    private readonly List<string> _oneWay = [];
    private readonly List<string> _empty = [];
    private readonly List<string> _asymmetric = [];

    /// <summary>Returns an arc for each direction that has a capacity, and the pools. The pools of one link are adjacent.</summary>
    public (List<Arc> Arcs, List<Pool> Pools) Build(List<ResolvedLink> links)
    {
        foreach (var listed in links.GroupBy(item => item.Ends.Undirected).OrderBy(group => group.Key))
        {
            var physicalLinks = LinkPairer.FindPhysicalLinks([.. listed]);
            if (physicalLinks.Count == 1)
            {
                AddLink(physicalLinks[0], suffix: "");
                continue;
            }

            _parallel.Add(sites.FormatUndirected(listed.Key));
            foreach (var (position, physicalLink) in physicalLinks.Index())
            {
                AddLink(physicalLink, suffix: $"/{position + 1}");
            }
        }

        notes.AddList("Kept parallel links apart, numbered in the file's order", _parallel);
        notes.AddList("Merged pairs listed both ways into the two directions of one link", _listedBothWays);
        notes.AddList("Kept links one-way, as the file has them", _oneWay);
        notes.AddList("Dropped links with a capacity below 1", _empty.Distinct());
        notes.AddList("Assumed the lower capacity where two directions differ", _asymmetric);
        _latencies.AddNotes(notes);
        return (_arcs, _pools);
    }

    private static bool IsListedOnce(ResolvedLink[] directions) => ReferenceEquals(directions[0].Link, directions[^1].Link);

    /// <param name="listedDirections">The link's one or two directions.</param>
    /// <param name="suffix">What tells the link from those parallel to it.</param>
    private void AddLink(ResolvedLink[] listedDirections, string suffix)
    {
        var linkName = _linkNames.Reserve(sites.FormatUndirected(listedDirections[0].Ends) + suffix);
        if (listedDirections.Length == 1)
        {
            _oneWay.Add(sites.FormatDirected(listedDirections[0].Ends) + suffix);
        }
        else if (listedDirections.All(item => !item.Link.IsOneWay) && !IsListedOnce(listedDirections))
        {
            _listedBothWays.Add(linkName);
        }

        var directions = MeasureDirections(listedDirections, linkName);
        _arcs.AddRange(directions.Select(direction => new Arc(direction.Ends, direction.Capacity, Metric: null, Distance: null)));
        if (options.Shared && directions is [var forward, var backward])
        {
            if (forward.Capacity != backward.Capacity)
            {
                _asymmetric.Add(linkName);
            }

            var both = new Direction(forward.Ends, Math.Min(forward.Capacity, backward.Capacity), directions.Max(item => item.LatencyNs));
            AddPool(linkName, both, linkName, isTwoWay: true);
            return;
        }

        foreach (var direction in directions)
        {
            AddPool(sites.FormatDirected(direction.Ends) + suffix, direction, linkName, isTwoWay: false);
        }
    }

    /// <summary>Returns the directions that have a capacity of at least 1, in order of their ends.</summary>
    private List<Direction> MeasureDirections(ResolvedLink[] listedDirections, string linkName)
    {
        var firstLatency = _latencies.Estimate(listedDirections[0]);
        var lastLatency = IsListedOnce(listedDirections) ? firstLatency : _latencies.Estimate(listedDirections[^1]);

        List<Direction> directions = [];
        foreach (var (item, latency) in listedDirections.Zip([firstLatency, lastLatency]))
        {
            var capacity = scale.ToWholeUnits([item], linkName);
            if (capacity > 0)
            {
                directions.Add(new Direction(item.Ends, capacity, latency));
            }
            else
            {
                _empty.Add(linkName);
            }
        }

        return [.. directions.OrderBy(direction => direction.Ends)];
    }

    private void AddPool(string name, Direction direction, string linkName, bool isTwoWay)
    {
        var from = sites.Names[direction.Ends.From];
        var to = sites.Names[direction.Ends.To];
        var ends = new PoolEnds(from, to, linkName) { TwoWay = isTwoWay, LatencyNs = direction.LatencyNs };
        _pools.Add(new Pool(_poolNames.Reserve(name), direction.Capacity) { Ends = ends });
    }

    private readonly record struct Direction(SitePair Ends, long Capacity, long LatencyNs);
}
