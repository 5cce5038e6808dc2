namespace AdmissionControl.Planning;

/// <summary>
/// Consecutive states of one pattern that are ranked together. A pattern's state is its number of live leases. A pattern
/// with no congestion cost has a single range that covers all its states.
/// </summary>
/// <param name="MaxState">The last state in the range, or <see cref="long.MaxValue"/> if it has no upper limit.</param>
/// <param name="NetRevenue">
/// What one admission in these states earns, less the congestion cost that it causes according to their Whittle index.
/// </param>
/// <param name="Share">
/// The further share of the type's arrivals that the pattern takes when it admits in these states as well as in all lower ones.
/// </param>
internal readonly record struct StateRange(int Pattern, long MinState, long MaxState, double NetRevenue, double Share)
{
    public bool HasUpperLimit => MaxState < long.MaxValue;
}
