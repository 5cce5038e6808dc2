namespace AdmissionControl.Planning;

/// <summary>
/// The bids that one <see cref="TrafficClass"/> made for room in its pool, kept apart for each of the pool's
/// <see cref="OccupancyZones"/>. The bins are logarithmic and about 4% wide, and run from the highest bid downwards.
/// </summary>
/// <param name="maxBid">The highest possible bid.</param>
internal sealed class BidHistogram(double maxBid)
{
    // There are 2^BinBits bins for each factor of two. All bids below the last of those octaves share the last bin.
    private const int BinBits = 4;
    private const int Octaves = 14;
    private const int BinCount = Octaves << BinBits;

    private const int DoubleFractionBits = 52;

    private readonly long _logOfMaxBid = ApproximateLog(maxBid);
    private readonly (double Count, double Sum)[] _bins = new (double, double)[OccupancyZones.Count * BinCount];

    /// <summary>Merges histograms of one class into a demand curve.</summary>
    /// <param name="ratePerBid">For each zone, the rate per second that one bid recorded in that zone stands for.</param>
    public static DemandCurve ToDemandCurve(BidHistogram[] histograms, double[] ratePerBid)
    {
        List<double> negatedBids = [];
        List<Demand> cumulativeDemand = [Demand.None];
        for (var bin = 0; bin < BinCount; bin++)
        {
            var (rate, value) = SumBin(histograms, bin, ratePerBid);
            if (rate > 0)
            {
                var meanBid = value / rate;
                var higherBids = cumulativeDemand[^1];
                negatedBids.Add(-meanBid);
                cumulativeDemand.Add(new Demand(higherBids.Rate + rate, higherBids.Value + value));
            }
        }

        return new DemandCurve([.. negatedBids], [.. cumulativeDemand]);
    }

    /// <summary>Records <paramref name="count"/> equal bids. The count need not be a whole number.</summary>
    public void Add(int zone, double bid, double count)
    {
        var bin = (int)Math.Clamp(_logOfMaxBid - ApproximateLog(bid), 0, BinCount - 1);
        ref var totals = ref _bins[(zone * BinCount) + bin];
        totals.Count += count;
        totals.Sum += count * bid;
    }

    public void Clear() => Array.Clear(_bins);

    private static Demand SumBin(BidHistogram[] histograms, int bin, double[] ratePerBid)
    {
        var rate = 0.0;
        var value = 0.0;
        foreach (var histogram in histograms)
        {
            for (var zone = 0; zone < OccupancyZones.Count; zone++)
            {
                var (count, sum) = histogram._bins[(zone * BinCount) + bin];
                rate += ratePerBid[zone] * count;
                value += ratePerBid[zone] * sum;
            }
        }

        return new Demand(rate, value);
    }

    /// <summary>The exponent and leading fraction bits of a positive double, which are close to its logarithm counted in bins.</summary>
    private static long ApproximateLog(double value) => BitConverter.DoubleToInt64Bits(value) >> (DoubleFractionBits - BinBits);
}
