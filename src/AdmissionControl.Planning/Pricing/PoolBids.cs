namespace AdmissionControl.Planning;

/// <summary>
/// A histogram of bids for room in one pool. A bid is the highest price, for one unit and one second, at which a request would still
/// use the pool. The bins are logarithmic, about 9% wide, and run from the highest bid downwards.
/// </summary>
/// <param name="maxBid">The highest bid that needs a bin of its own.</param>
internal sealed class PoolBids(double maxBid)
{
    // There are 2^BinBits bins for each factor of two. All bids below the last of those octaves share the last bin.
    private const int BinBits = 3;
    private const int Octaves = 20;
    private const int BinCount = Octaves << BinBits;
    private const int DoubleFractionBits = 52;

    private readonly long _logOfMaxBid = ApproximateLog(maxBid);
    private readonly Demand[] _bins = new Demand[BinCount];
    private Demand _forced;

    /// <summary>Merges histograms into one demand curve.</summary>
    /// <param name="parts">Each histogram, with the demand that one of its unit-seconds stands for.</param>
    public static DemandCurve ToDemandCurve(IEnumerable<(PoolBids Bids, double Factor)> parts)
    {
        Span<Demand> bins = stackalloc Demand[BinCount];
        var total = Demand.None;
        foreach (var (bids, factor) in parts)
        {
            total = Sum(total, Times(bids._forced, factor));
            for (var bin = 0; bin < BinCount; bin++)
            {
                bins[bin] = Sum(bins[bin], Times(bids._bins[bin], factor));
            }
        }

        List<double> negatedBids = [];
        List<Demand> cumulativeDemand = [total];
        foreach (var inBin in bins)
        {
            if (inBin.Rate > 0)
            {
                total = Sum(total, inBin);
                negatedBids.Add(-inBin.Value / inBin.Rate);
                cumulativeDemand.Add(total);
            }
        }

        return new DemandCurve([.. negatedBids], [.. cumulativeDemand]);
    }

    /// <param name="unitSeconds">The request's units times its mean holding time.</param>
    public void Add(double bid, double unitSeconds)
    {
        var bin = (int)Math.Clamp(_logOfMaxBid - ApproximateLog(bid), 0, BinCount - 1);
        _bins[bin] = Sum(_bins[bin], new Demand(unitSeconds, unitSeconds * bid));
    }

    /// <summary>Adds demand that is there at any price.</summary>
    public void AddForced(double worth, double unitSeconds) => _forced = Sum(_forced, new Demand(unitSeconds, unitSeconds * worth));

    public void Fade(double factor)
    {
        foreach (ref var bin in _bins.AsSpan())
        {
            bin = Times(bin, factor);
        }

        _forced = Times(_forced, factor);
    }

    private static Demand Times(Demand demand, double factor) => new(factor * demand.Rate, factor * demand.Value);

    private static Demand Sum(Demand a, Demand b) => new(a.Rate + b.Rate, a.Value + b.Value);

    /// <summary>The exponent and leading fraction bits of a positive double, which are close to its logarithm counted in bins.</summary>
    private static long ApproximateLog(double value) => BitConverter.DoubleToInt64Bits(value) >> (DoubleFractionBits - BinBits);
}
