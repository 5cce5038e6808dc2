namespace AdmissionControl.Formats;

/// <summary>
/// Tells which links of a graph are bridges: the only connection between two parts of it, in either direction. No detour can avoid a
/// bridge, and a search for one would explore all that lies before it, once for each demand that crosses it.
/// </summary>
internal sealed class Bridges(WeightedGraph graph)
{
    private readonly Dictionary<SitePair, bool> _isBridgeByLink = [];

    /// <summary>Each link is examined once, when it is first asked about.</summary>
    public bool Contains(SitePair link)
    {
        if (!_isBridgeByLink.TryGetValue(link, out var isBridge))
        {
            isBridge = !HasOtherConnection(link);
            _isBridgeByLink[link] = isBridge;
        }

        return isBridge;
    }

    /// <summary>Searches breadth first from one end of the link for the other, without the link itself.</summary>
    private bool HasOtherConnection(SitePair link)
    {
        HashSet<int> visited = [link.From];
        var queue = new Queue<int>(visited);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (neighbour, _) in graph.Outgoing[node].Concat(graph.Incoming[node]))
            {
                if (neighbour == link.To && node != link.From)
                {
                    return true;
                }

                if (neighbour != link.To && visited.Add(neighbour))
                {
                    queue.Enqueue(neighbour);
                }
            }
        }

        return false;
    }
}
