namespace AdmissionControl.Formats;

/// <summary>
/// Works out which physical links a file describes between two sites. A file may list a link once, or once in each direction, and it may
/// list several links between the same sites.
/// </summary>
internal sealed class LinkPairer
{
    // Each pair is the two directions of one link.
    private readonly Dictionary<int, int> _partnerByPosition = [];
    private readonly List<ResolvedLink> _listed;

    private LinkPairer(List<ResolvedLink> listed) => _listed = listed;

    /// <summary>Returns the physical links in the file's order, each as its one or two directions.</summary>
    /// <param name="listed">All that the file lists between the same two sites, in either direction.</param>
    public static List<ResolvedLink[]> FindPhysicalLinks(List<ResolvedLink> listed) => new LinkPairer(listed).FindPhysicalLinks();

    private List<ResolvedLink[]> FindPhysicalLinks()
    {
        PairBy(link => (link.Capacity?.Value, link.Latency?.Seconds, link.Distance, link.Metric));
        PairBy(link => link.Capacity?.Value);

        // What is left differs in capacity. One-way links are then paired only if there is no choice. Two-way links that are listed in
        // both directions always are, because each would otherwise add a second pool in each direction.
        var unpaired = FindUnpaired();
        if (unpaired.Count == 2 || unpaired.Exists(position => !_listed[position].Link.IsOneWay))
        {
            PairBy(_ => true);
        }

        List<ResolvedLink[]> physicalLinks = [];
        foreach (var (position, item) in _listed.Index())
        {
            if (!_partnerByPosition.TryGetValue(position, out var partner))
            {
                physicalLinks.Add(item.Link.IsOneWay ? [item] : [item, item with { Ends = item.Ends.Reverse }]);
            }
            else if (position < partner)
            {
                physicalLinks.Add([item, _listed[partner]]);
            }
        }

        return physicalLinks;
    }

    /// <summary>Among the unpaired links that have the same key, pairs the first each way, then the second each way, and so on.</summary>
    private void PairBy<TKey>(Func<Link, TKey> getKey)
    {
        foreach (var alike in FindUnpaired().GroupBy(position => getKey(_listed[position].Link)))
        {
            var forward = alike.Where(position => _listed[position].Ends == _listed[0].Ends);
            var backward = alike.Where(position => _listed[position].Ends != _listed[0].Ends);
            foreach (var (first, second) in forward.Zip(backward))
            {
                _partnerByPosition[first] = second;
                _partnerByPosition[second] = first;
            }
        }
    }

    private List<int> FindUnpaired() =>
        [.. Enumerable.Range(0, _listed.Count).Where(position => !_partnerByPosition.ContainsKey(position))];
}
