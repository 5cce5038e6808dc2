namespace AdmissionControl.Formats;

/// <summary>A directed graph with a length on each arc, held as adjacency lists. Its nodes are numbered from 0.</summary>
internal sealed class WeightedGraph
{
    public WeightedGraph(int nodeCount, IReadOnlyList<(SitePair Ends, double Length)> arcs)
    {
        var arcsByStart = arcs.ToLookup(arc => arc.Ends.From, arc => (arc.Ends.To, arc.Length));
        var arcsByEnd = arcs.ToLookup(arc => arc.Ends.To, arc => (arc.Ends.From, arc.Length));

        Outgoing = new (int To, double Length)[nodeCount][];
        Incoming = new (int From, double Length)[nodeCount][];
        for (var node = 0; node < nodeCount; node++)
        {
            Outgoing[node] = [.. arcsByStart[node]];
            Incoming[node] = [.. arcsByEnd[node]];
        }
    }

    public int NodeCount => Outgoing.Length;

    /// <summary>For each node, the arcs that leave it.</summary>
    public (int To, double Length)[][] Outgoing { get; }

    /// <summary>For each node, the arcs that enter it.</summary>
    public (int From, double Length)[][] Incoming { get; }

    public double GetArcLength(int from, int to) => Outgoing[from].First(arc => arc.To == to).Length;
}
