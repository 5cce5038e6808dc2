namespace AdmissionControl.Core;

/// <summary>The nodes that a search has yet to visit, ordered by distance, then by hops, then by position.</summary>
/// <remarks>That order is total, so the path that a search chooses does not depend on how the heap is implemented.</remarks>
/// <param name="capacity">The most entries that will be added between two calls of <see cref="Clear"/>.</param>
internal sealed class NodeQueue(int capacity)
{
    private readonly PriorityQueue<int, Key> _heap = new(capacity);

    public void Clear() => _heap.Clear();

    public void Add(int node, double distance, int hops) => _heap.Enqueue(node, new Key(distance, ((long)hops << 32) | (uint)node));

    public bool TryTakeNearest(out int node) => _heap.TryDequeue(out node, out _);

    private readonly record struct Key(double Distance, long HopsAndNode) : IComparable<Key>
    {
        public int CompareTo(Key other)
        {
            if (Distance == other.Distance)
            {
                return HopsAndNode.CompareTo(other.HopsAndNode);
            }

            return Distance < other.Distance ? -1 : 1;
        }
    }
}
