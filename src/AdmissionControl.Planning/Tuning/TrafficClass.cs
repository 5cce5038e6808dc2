namespace AdmissionControl.Planning;

/// <summary>
/// The leases in one pool that have a similar size and holding time, and so share their prices. The class's standard lease takes
/// <see cref="Cells"/> cells for <see cref="HoldingSeconds"/>.
/// </summary>
internal sealed class TrafficClass(int id, int pool, int cells, double holdingSeconds, double[] prices)
{
    /// <summary>The position of this class in <see cref="PriceTable.Classes"/>.</summary>
    public int Id => id;

    public int Pool => pool;

    public int Cells => cells;

    public double HoldingSeconds => holdingSeconds;

    /// <summary>The price of a standard lease at each number of free cells. It never rises as more cells become free.</summary>
    public double[] Prices => prices;
}
