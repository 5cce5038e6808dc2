namespace AdmissionControl.Core;

/// <summary>The capacity and use of a pool. A pool that has left the model but is still in use has a capacity of zero.</summary>
public readonly record struct PoolState(string Name, long Capacity, long Used)
{
    /// <summary>Whether its link, or a node at either end, is down. Its capacity is then zero.</summary>
    internal bool IsDown { get; init; }

    /// <summary>Whether it is up, and holds more than its capacity. The leases of a pool that is down need a move, and not room.</summary>
    internal bool IsDraining => !IsDown && Used > Capacity;
}
