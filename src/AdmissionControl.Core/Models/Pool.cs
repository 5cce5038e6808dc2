namespace AdmissionControl.Core;

/// <summary>A resource of limited capacity, such as one direction of a link.</summary>
/// <param name="Cost">The cost of using one unit for one second.</param>
public sealed record Pool(string Name, long Capacity, double Cost = 0)
{
    /// <summary>The nodes that the pool joins, or null if only request types can use it.</summary>
    internal PoolEnds? Ends { get; init; }
}

/// <summary>A number of units in one pool.</summary>
/// <param name="Pool">The pool's position in <see cref="Model.Pools"/>.</param>
public readonly record struct PoolUnits(int Pool, long Units);
