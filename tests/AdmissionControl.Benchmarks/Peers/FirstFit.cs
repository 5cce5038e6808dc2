using AdmissionControl.Core;

namespace AdmissionControl.Benchmarks;

/// <summary>Plain first-fit in memory. It decides for the etcd peer, and gives the answers that the Redis peer must match.</summary>
internal sealed class FirstFit(Model model)
{
    private readonly long[] _freeUnits = [.. model.Pools.Select(pool => pool.Capacity)];
    private readonly Dictionary<Guid, int> _leases = [];

    public IReadOnlyList<long> FreeUnits => _freeUnits;

    public int LeaseCount => _leases.Count;

    public bool Holds(Guid id) => _leases.ContainsKey(id);

    /// <returns>The position in <see cref="Model.Patterns"/> of the path granted, or null for a block.</returns>
    public int? Decide(int requestType, Guid id)
    {
        if (_leases.TryGetValue(id, out var firstGrant))
        {
            return firstGrant;
        }

        var first = model.FirstPatternOf(requestType);
        for (var pattern = first; pattern < first + model.PatternCountOf(requestType); pattern++)
        {
            if (Fits(pattern))
            {
                ChangeFreeUnits(pattern, sign: -1);
                _leases[id] = pattern;
                return pattern;
            }
        }

        return null;
    }

    /// <returns>The path that was freed, or null if there is no such lease.</returns>
    public int? Release(Guid id)
    {
        if (!_leases.Remove(id, out var pattern))
        {
            return null;
        }

        ChangeFreeUnits(pattern, sign: 1);
        return pattern;
    }

    private bool Fits(int pattern)
    {
        foreach (var use in model.Patterns[pattern].Uses)
        {
            if (_freeUnits[use.Pool] < use.Units)
            {
                return false;
            }
        }

        return true;
    }

    private void ChangeFreeUnits(int pattern, int sign)
    {
        foreach (var use in model.Patterns[pattern].Uses)
        {
            _freeUnits[use.Pool] += sign * use.Units;
        }
    }
}
