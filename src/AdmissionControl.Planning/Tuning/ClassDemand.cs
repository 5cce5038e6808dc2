namespace AdmissionControl.Planning;

/// <summary>What one round of simulation measured of a <see cref="TrafficClass"/>, as input to <see cref="PoolPricer"/>.</summary>
/// <param name="LoadShare">The class's share of the load that its pool carried.</param>
/// <param name="CurvesByZone">The class's demand in each of the pool's <see cref="OccupancyZones"/>.</param>
internal sealed record ClassDemand(TrafficClass Class, double LoadShare, DemandCurve[] CurvesByZone)
{
    /// <summary>A copy of the class's prices, for the pricer to iterate on.</summary>
    public double[] WorkingPrices { get; } = [.. Class.Prices];

    /// <summary>The part of a zone's demand that the working prices admit when this many cells are free.</summary>
    public Demand AdmittedAt(int zone, int freeCells)
    {
        if (freeCells < Class.Cells)
        {
            return Demand.None;
        }

        return CurvesByZone[zone].Above(WorkingPrices[freeCells]);
    }
}
