namespace AdmissionControl.Planning;

/// <summary>How full one pool was in a simulation, and what its capacity is worth.</summary>
/// <param name="Used">The mean number of units in use.</param>
/// <param name="Price">The revenue per second that one more unit would add to the bound.</param>
public sealed record PoolOutcome(string Name, long Capacity, double Used, double Price)
{
    /// <summary>The utilisation: the mean share of the capacity that was in use.</summary>
    public double Use => Capacity > 0 ? Used / Capacity : 0;
}
