namespace AdmissionControl.Core;

// The pools that are down. Such a pool has a capacity of zero, so every decision avoids it without knowing why.
public sealed partial class PreparedPlan
{
    // For each of the model's pools.
    private readonly bool[] _isDown;

    /// <summary>The positions of the model's pools that belong to a link, or that leave or reach a node, in order.</summary>
    internal IEnumerable<int> PoolsOf(NetworkElement element)
    {
        var graph = Plan.Model.Graph;
        return graph.ArcsOf(element).Select(arc => graph.Arcs[arc].Pool).Distinct().Order();
    }

    /// <summary>Closes or opens a pool of the model.</summary>
    /// <param name="capacity">The capacity that it has while it is up, or null for the model's own.</param>
    internal void SetDown(int pool, bool isDown, long? capacity)
    {
        _isDown[pool] = isDown;
        SetCapacity(pool, capacity);
    }

    /// <param name="pool">Any position in the occupancy. A pool that has left the model is not down.</param>
    internal bool IsDown(int pool) => IsInModel(pool) && _isDown[pool];

    /// <summary>The position of a pool in the model, or -1 if the model has none of that name.</summary>
    internal int FindPool(string name) => _poolsByName.TryGetValue(name, out var pool) && IsInModel(pool) ? pool : -1;

    private void SetCapacity(int pool, long? capacity)
    {
        var whileUp = capacity ?? Plan.Model.Pools[pool].Capacity;
        Occupancy.SetCapacity(pool, _isDown[pool] ? 0 : whileUp);
    }
}
