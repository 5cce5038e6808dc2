namespace AdmissionControl.Planning;

/// <summary>What the simulations have measured of the requests of one size in one pool.</summary>
/// <param name="LoadShare">Their share of the load that the pool carried.</param>
/// <param name="CurvesByZone">
/// For each of the pool's zones, the demand at each price: the cells that these requests ask for in one holding time, and the sum of the
/// bids for those cells.
/// </param>
internal sealed record SizeDemand(int Cells, double LoadShare, DemandCurve[] CurvesByZone)
{
    // A zone's demand also counts the bids of each next zone with this weight, so that a zone that is seldom visited still has one.
    private const double NeighbourWeight = 0.05;

    /// <summary>Measures the demand of each size that has bid for a pool.</summary>
    /// <param name="histories">What each simulation has recorded of the pool.</param>
    /// <param name="arrivalRate">The arrivals per second in the whole network, which turns a count of arrivals into a time.</param>
    public static List<SizeDemand> Measure(PoolGrid grid, BidHistory[] histories, double arrivalRate)
    {
        var sizes = Enumerable.Range(1, PoolGrid.MaxCellsPerRequest).Where(cells => ListBids(grid, histories, cells).Any()).ToList();
        var totalLoad = sizes.Sum(cells => histories.Sum(history => history.CarriedBy(cells)));

        List<SizeDemand> demands = [];
        foreach (var cells in sizes)
        {
            var load = histories.Sum(history => history.CarriedBy(cells));
            var loadShare = totalLoad > 0 ? load / totalLoad : 1.0 / sizes.Count;
            var curves = Enumerable.Range(0, grid.ZoneCount).Select(zone => MeasureCurve(grid, histories, cells, zone, arrivalRate));
            demands.Add(new SizeDemand(cells, loadShare, [.. curves]));
        }

        return demands;
    }

    private static DemandCurve MeasureCurve(PoolGrid grid, BidHistory[] histories, int cells, int zone, double arrivalRate)
    {
        var zones = Enumerable.Range(0, grid.ZoneCount);
        var seconds = zones.Sum(other => WeightOf(other) * histories.Sum(history => history.ArrivalsIn(other))) / arrivalRate;
        var parts = ListBids(grid, histories, cells).Select(part => (part.Bids, WeightOf(part.Zone) / (seconds * grid.CellUnits)));
        return PoolBids.ToDemandCurve(parts);

        double WeightOf(int other) => Math.Pow(NeighbourWeight, Math.Abs(other - zone));
    }

    private static IEnumerable<(int Zone, PoolBids Bids)> ListBids(PoolGrid grid, BidHistory[] histories, int cells)
    {
        foreach (var history in histories)
        {
            for (var zone = 0; zone < grid.ZoneCount; zone++)
            {
                if (history.FindBids(cells, zone) is { } bids)
                {
                    yield return (zone, bids);
                }
            }
        }
    }
}
