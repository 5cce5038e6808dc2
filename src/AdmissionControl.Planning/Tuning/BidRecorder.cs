using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Runs a <see cref="PricePolicy"/> and records the demand that each pool faces under it. An instance is not thread-safe.
/// </summary>
/// <remarks>
/// An arrival's bid for a pool is the highest price at which it would still use that pool. That is the best value of a pattern through
/// the pool, with the pool's own price left out, less the best value of avoiding the pool by another pattern or by blocking.
/// </remarks>
internal sealed class BidRecorder
{
    private const int ArrivalsPerOccupancySample = 32;

    private readonly Model _model;
    private readonly PriceTable _table;
    private readonly PricePolicy _policy;
    private readonly OccupancyZones[] _zonesByPool;

    // Filled in for each request type when it first arrives.
    private readonly PoolAlternatives[]?[] _alternativesByType;

    private long _arrivals;

    public BidRecorder(Model model, PriceTable table, OccupancyZones[] zonesByPool)
    {
        _model = model;
        _table = table;
        _policy = new PricePolicy(model, table);
        _zonesByPool = zonesByPool;
        _alternativesByType = new PoolAlternatives[model.RequestTypes.Length][];
        Bids = [.. ComputeMaxBids(table).Select(maxBid => new BidHistogram(maxBid))];
        OccupancyCounts = [.. model.Pools.Select((_, pool) => new long[table.CellCount(pool) + 1])];
    }

    /// <summary>The bids of each <see cref="TrafficClass"/>.</summary>
    public BidHistogram[] Bids { get; }

    /// <summary>For each pool and each number of free cells, how many samples found the pool in that state.</summary>
    public long[][] OccupancyCounts { get; }

    public void Clear()
    {
        foreach (var histogram in Bids)
        {
            histogram.Clear();
        }

        foreach (var counts in OccupancyCounts)
        {
            Array.Clear(counts);
        }
    }

    /// <summary>Decides one arrival, as a <see cref="Policy"/>, and records its bid for every pool that it could use.</summary>
    public int ChooseAndRecord(int type, Occupancy occupancy, SeededRandom random)
    {
        var choice = _policy.Choose(type, occupancy, random);

        _alternativesByType[type] ??= FindAlternatives(type);
        foreach (var alternatives in _alternativesByType[type]!)
        {
            RecordBid(alternatives, occupancy);
        }

        _arrivals++;
        if (_arrivals % ArrivalsPerOccupancySample == 0)
        {
            for (var pool = 0; pool < OccupancyCounts.Length; pool++)
            {
                OccupancyCounts[pool][FreeCells(pool, occupancy)]++;
            }
        }

        return choice;
    }

    /// <summary>Computes the highest possible bid of each class, which is the bid of a pattern that pays for no other pool.</summary>
    private static double[] ComputeMaxBids(PriceTable table)
    {
        var maxBids = new double[table.Classes.Length];
        for (var pattern = 0; pattern < table.PoolUses.Length; pattern++)
        {
            foreach (var use in table.PoolUses[pattern])
            {
                maxBids[use.Class.Id] = Math.Max(maxBids[use.Class.Id], table.NetRevenues[pattern] / use.Weight);
            }
        }

        return maxBids;
    }

    private void RecordBid(in PoolAlternatives alternatives, Occupancy occupancy)
    {
        var valuesWithoutPool = _policy.ValuesWithoutPool;
        var bestValueThrough = 0.0;
        var bestBidder = -1;
        for (var bidder = 0; bidder < alternatives.Bidders.Length; bidder++)
        {
            var value = valuesWithoutPool[alternatives.Bidders[bidder].Slot];
            if (value > bestValueThrough)
            {
                bestValueThrough = value;
                bestBidder = bidder;
            }
        }

        var patternValues = _policy.PatternValues;
        var bestValueAvoiding = 0.0;
        foreach (var offset in alternatives.AvoidingPatterns)
        {
            bestValueAvoiding = double.MaxNative(bestValueAvoiding, patternValues[offset]);
        }

        if (bestValueThrough > bestValueAvoiding)
        {
            // The arrival counts as Weight standard leases of its class, which share its bid.
            var (_, histogram, weight) = alternatives.Bidders[bestBidder];
            var zone = _zonesByPool[alternatives.Pool].ZoneOf(FreeCells(alternatives.Pool, occupancy));
            histogram.Add(zone, bid: (bestValueThrough - bestValueAvoiding) / weight, count: weight);
        }
    }

    private int FreeCells(int pool, Occupancy occupancy) => _table.ToCells(pool, occupancy.Room(pool));

    /// <summary>For each pool that a request type can use, sorts the type's patterns into those that use it and the others.</summary>
    private PoolAlternatives[] FindAlternatives(int type)
    {
        var usesByPattern = _model.PatternsOf(type).Select(pattern => _table.PoolUses[pattern]).ToList();
        var usesBySlot = usesByPattern.SelectMany(uses => uses).ToList();

        List<PoolAlternatives> alternatives = [];
        foreach (var slotsInPool in Enumerable.Range(0, usesBySlot.Count).GroupBy(slot => usesBySlot[slot].Pool))
        {
            var pool = slotsInPool.Key;
            var bidders = slotsInPool.Select(slot => new Bidder(slot, Bids[usesBySlot[slot].Class.Id], usesBySlot[slot].Weight));
            var avoiding = Enumerable.Range(0, usesByPattern.Count).Where(offset => usesByPattern[offset].All(use => use.Pool != pool));
            alternatives.Add(new PoolAlternatives(pool, [.. bidders], [.. avoiding]));
        }

        return [.. alternatives];
    }

    /// <summary>The ways in which one request type can use or avoid one pool.</summary>
    /// <param name="AvoidingPatterns">The patterns that avoid the pool, as positions in <see cref="PricePolicy.PatternValues"/>.</param>
    private readonly record struct PoolAlternatives(int Pool, Bidder[] Bidders, int[] AvoidingPatterns);

    /// <summary>One pattern's use of the pool.</summary>
    /// <param name="Slot">Its position in <see cref="PricePolicy.ValuesWithoutPool"/>.</param>
    /// <param name="Histogram">The bids of its class.</param>
    /// <param name="Weight">Its <see cref="PoolUse.Weight"/>.</param>
    private readonly record struct Bidder(int Slot, BidHistogram Histogram, double Weight);
}
