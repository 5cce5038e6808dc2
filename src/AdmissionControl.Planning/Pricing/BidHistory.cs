namespace AdmissionControl.Planning;

/// <summary>What one simulation has recorded of one pool: its bids by size and zone, its time in each zone, and what it carried.</summary>
/// <param name="maxBid">The highest bid that needs a bin of its own.</param>
internal sealed class BidHistory(PoolGrid grid, double maxBid)
{
    private const int SizeCount = PoolGrid.MaxCellsPerRequest + 1;

    // By size in cells, and then by zone. Most pools see only a few of these, so each is created on its first use.
    private readonly PoolBids?[] _bids = new PoolBids[SizeCount * PoolGrid.MaxZones];

    private readonly double[] _carriedBySize = new double[SizeCount];
    private readonly double[] _arrivalsByZone = new double[PoolGrid.MaxZones];

    // The state that the current arrival found.
    private long _freeUnits = -1;
    private int _zone;

    /// <summary>Returns the bids of one size in one zone, or null if there have never been any.</summary>
    public PoolBids? FindBids(int cells, int zone) => _bids[(cells * PoolGrid.MaxZones) + zone];

    /// <summary>The unit-seconds that the admitted requests of one size were expected to hold.</summary>
    public double CarriedBy(int cells) => _carriedBySize[cells];

    /// <summary>How many arrivals found the pool in a zone. Arrivals are Poisson, so this measures the time that it spent there.</summary>
    public double ArrivalsIn(int zone) => _arrivalsByZone[zone];

    /// <summary>Counts an arrival anywhere in the network. Its bid, if it makes one, must follow before the next arrival.</summary>
    public void CountArrival(long freeUnits)
    {
        // Most pools have not changed since the last arrival, and division is slow.
        if (freeUnits != _freeUnits)
        {
            _freeUnits = freeUnits;
            _zone = grid.ZoneOfUnits(freeUnits);
        }

        _arrivalsByZone[_zone]++;
    }

    /// <summary>Records a bid for one unit and one second. A bid of zero or less is no demand, and is left out.</summary>
    public void AddBid(long units, double holdingSeconds, double bid)
    {
        if (bid > 0 && grid.CellCount > 0)
        {
            GetOrCreateBids(units).Add(bid, units * holdingSeconds);
        }
    }

    /// <summary>Records a request that takes room whatever the price, because it is never refused and has no other path.</summary>
    /// <param name="worth">What it gains by that, for one unit and one second. This may be negative.</param>
    public void AddForced(long units, double holdingSeconds, double worth)
    {
        if (grid.CellCount > 0)
        {
            GetOrCreateBids(units).AddForced(worth, units * holdingSeconds);
        }
    }

    public void AddAdmission(long units, double holdingSeconds)
    {
        if (grid.CellCount > 0)
        {
            _carriedBySize[grid.CellsOf(units)] += units * holdingSeconds;
        }
    }

    /// <summary>Multiplies everything recorded so far, so that it counts for less than what is recorded next.</summary>
    public void Fade(double factor)
    {
        foreach (ref var carried in _carriedBySize.AsSpan())
        {
            carried *= factor;
        }

        foreach (ref var arrivals in _arrivalsByZone.AsSpan())
        {
            arrivals *= factor;
        }

        foreach (var bids in _bids)
        {
            bids?.Fade(factor);
        }
    }

    private PoolBids GetOrCreateBids(long units)
    {
        ref var bids = ref _bids[(grid.CellsOf(units) * PoolGrid.MaxZones) + _zone];
        bids ??= new PoolBids(maxBid);
        return bids;
    }
}
