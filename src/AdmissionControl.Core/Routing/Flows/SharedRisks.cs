namespace AdmissionControl.Core;

/// <summary>
/// What each link can fail by, as numbers: the link itself, and the risk groups of all its pools. Two paths are disjoint if they have no
/// such risk in common.
/// </summary>
internal sealed class SharedRisks
{
    private readonly RoutingGraph _graph;
    private readonly int[][] _risksByLink;

    public SharedRisks(Model model)
    {
        _graph = model.Graph;
        _risksByLink = new int[_graph.Links.Length][];

        // The links come first, so a link's own risk is its position.
        Dictionary<string, int> groupNumbers = [];
        for (var link = 0; link < _risksByLink.Length; link++)
        {
            var pools = _graph.ArcsOfLink(link).ToArray().Select(arc => model.Pools[_graph.Arcs[arc].Pool]);
            var groups = pools.SelectMany(pool => pool.Ends!.RiskGroups).Distinct().ToList();
            foreach (var group in groups)
            {
                groupNumbers.TryAdd(group, _risksByLink.Length + groupNumbers.Count);
            }

            _risksByLink[link] = [link, .. groups.Select(group => groupNumbers[group])];
        }

        Count = _risksByLink.Length + groupNumbers.Count;
    }

    /// <summary>Every risk is below this number. Those of groups are above those of links.</summary>
    public int Count { get; }

    public ReadOnlySpan<int> OfLink(int link) => _risksByLink[link];

    /// <summary>The risks of a path. One may appear more than once.</summary>
    public IEnumerable<int> OfPath(int[] arcs) => arcs.SelectMany(arc => _risksByLink[_graph.Arcs[arc].Link]);

    public IEnumerable<int> SharedBy(int[] first, int[] second) => OfPath(first).Intersect(OfPath(second));
}
