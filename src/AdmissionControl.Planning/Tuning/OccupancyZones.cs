namespace AdmissionControl.Planning;

/// <summary>
/// Divides one pool's occupancies into three zones, from fullest to emptiest, in each of which the pool spends about a third of its
/// time. Pools that share traffic fill up together, so the bids that a pool receives depend on how full it is, and each zone gets its
/// own demand curve. All occupancies start in the first zone.
/// </summary>
internal sealed class OccupancyZones(int cellCount)
{
    public const int Count = 3;

    // The weight with which each zone also counts the bids of all zones, so that a zone that is seldom visited still has a demand.
    private const double Smoothing = 0.01;

    private readonly byte[] _zoneByFreeCells = new byte[cellCount + 1];

    public int ZoneOf(int freeCells) => _zoneByFreeCells[freeCells];

    /// <summary>Computes the weights that turn recorded bids into the demand of <paramref name="zone"/>.</summary>
    /// <param name="occupancyCounts">For each number of free cells, how many samples found the pool in that state.</param>
    /// <param name="seconds">The simulated time in which the bids and the samples were recorded.</param>
    /// <returns>For each zone, the rate per second that one bid recorded there stands for.</returns>
    public double[] ComputeRatePerBid(int zone, long[] occupancyCounts, double seconds)
    {
        var samplesInZone = occupancyCounts.Where((_, freeCells) => ZoneOf(freeCells) == zone).Sum();
        var shareOfTime = samplesInZone / Math.Max(1.0, occupancyCounts.Sum());
        var smoothedSeconds = (shareOfTime + Smoothing) * seconds;

        var ratePerBid = new double[Count];
        Array.Fill(ratePerBid, Smoothing / smoothedSeconds);
        ratePerBid[zone] = (1 + Smoothing) / smoothedSeconds;
        return ratePerBid;
    }

    /// <summary>Moves the boundaries, so that each zone holds about the same number of these samples.</summary>
    public void UpdateBoundaries(long[] occupancyCounts)
    {
        var samplesLeft = occupancyCounts.Sum();
        var samplesPerZone = (double)samplesLeft / Count;

        var zone = 0;
        var samplesInZone = 0L;
        for (var freeCells = 0; freeCells < occupancyCounts.Length; freeCells++)
        {
            var isZoneComplete = samplesInZone >= samplesPerZone;
            var canStartAnother = zone < Count - 1 && samplesLeft >= samplesPerZone / 2;
            if (isZoneComplete && canStartAnother)
            {
                zone++;
                samplesInZone = 0;
            }

            _zoneByFreeCells[freeCells] = (byte)zone;
            samplesInZone += occupancyCounts[freeCells];
            samplesLeft -= occupancyCounts[freeCells];
        }
    }
}
