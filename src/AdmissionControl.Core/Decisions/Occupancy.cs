namespace AdmissionControl.Core;

/// <summary>The units in use in each pool, and the number of live leases of each pattern. Only one thread may use it at a time.</summary>
public sealed class Occupancy
{
    private readonly Model _model;
    private readonly long[] _capacity;

    public Occupancy(Model model)
        : this(model, model.Pools.Length, model.Patterns.Length)
    {
    }

    /// <summary>
    /// Creates an occupancy with positions past the model's own. They count the pools and patterns that have left the model but
    /// still have leases. Such pools have a capacity of zero.
    /// </summary>
    internal Occupancy(Model model, int poolCount, int patternCount)
    {
        _model = model;
        _capacity = new long[poolCount];
        for (var pool = 0; pool < model.Pools.Length; pool++)
        {
            _capacity[pool] = model.Pools[pool].Capacity;
        }

        Free = [.. _capacity];
        Live = new int[patternCount];
        Unreserved = new long[model.Pools.Length];
        Served = new bool[model.RequestTypes.Length];
    }

    /// <summary>
    /// Each pool's capacity minus its use, which is negative if the pool has shrunk below its use. Free room is stored in place of
    /// use because comparing units with it needs no sum that could overflow.
    /// </summary>
    internal long[] Free { get; }

    /// <summary>The capacity of each pool. Change one only with <see cref="SetCapacity"/>.</summary>
    internal long[] Capacities => _capacity;

    /// <summary>The number of live leases of each pattern.</summary>
    internal int[] Live { get; }

    /// <summary>
    /// Working space for one decision: each pool's free room minus the reservations so far. It is kept here so that a
    /// <see cref="DecisionRule"/> is immutable and threads can share it.
    /// </summary>
    internal long[] Unreserved { get; }

    /// <summary>Working space for one decision: whether each request type has been served by a higher entry.</summary>
    internal bool[] Served { get; }

    public long Capacity(int pool) => _capacity[pool];

    public long Used(int pool) => _capacity[pool] - Free[pool];

    /// <summary>The pool's free units. The result is negative if the pool has shrunk below its use.</summary>
    public long Room(int pool) => Free[pool];

    public int LiveLeases(int pattern) => Live[pattern];

    /// <summary>Whether one more lease of the pattern fits in all of its pools, ignoring headroom and reservations.</summary>
    public bool HasRoomFor(int pattern)
    {
        foreach (var use in _model.Patterns[pattern].Uses)
        {
            if (Free[use.Pool] < use.Units)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Counts one more lease of a pattern. The caller must already know that there is room for it.</summary>
    public void Take(int pattern) => AddLeases(pattern, 1);

    /// <summary>Counts one lease fewer of a pattern, and frees its units.</summary>
    public void Return(int pattern) => AddLeases(pattern, -1);

    /// <summary>Changes a pool's capacity. The pool keeps its use, which may then be above its capacity.</summary>
    internal void SetCapacity(int pool, long capacity)
    {
        var used = Used(pool);
        _capacity[pool] = capacity;
        Free[pool] = capacity - used;
    }

    /// <summary>Copies the counts for as many pools and patterns as the destination has.</summary>
    internal void CopyTo(Occupancy destination)
    {
        _capacity.AsSpan(0, destination._capacity.Length).CopyTo(destination._capacity);
        Free.AsSpan(0, destination.Free.Length).CopyTo(destination.Free);
        Live.AsSpan(0, destination.Live.Length).CopyTo(destination.Live);
    }

    private void AddLeases(int pattern, int leases)
    {
        Live[pattern] += leases;
        foreach (var use in _model.Patterns[pattern].Uses)
        {
            Free[use.Pool] -= leases * use.Units;
        }
    }
}
