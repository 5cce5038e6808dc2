namespace AdmissionControl.Planning;

/// <summary>The demand for room in a pool, as a function of its price.</summary>
/// <param name="negatedBids">The bids from highest to lowest. They are negated so that they ascend, as a binary search needs.</param>
/// <param name="cumulativeDemand">At position n, the demand of the n highest bids.</param>
internal sealed class DemandCurve(double[] negatedBids, Demand[] cumulativeDemand)
{
    /// <summary>The demand of all bids that are above a price.</summary>
    public Demand Above(double price)
    {
        var found = negatedBids.AsSpan().BinarySearch(-price);
        var higherBids = found < 0 ? ~found : found;
        return cumulativeDemand[higherBids];
    }
}

/// <summary>A stream of bids.</summary>
/// <param name="Rate">The number of bids per second.</param>
/// <param name="Value">Their total value per second.</param>
internal readonly record struct Demand(double Rate, double Value)
{
    public static Demand None => default;
}
