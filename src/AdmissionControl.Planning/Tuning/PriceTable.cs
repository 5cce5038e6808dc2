using AdmissionControl.Core;
using MathNet.Numerics;

namespace AdmissionControl.Planning;

/// <summary>
/// The price of room for each <see cref="TrafficClass"/> at each occupancy of its pool. Occupancy is counted in cells, which are equal
/// groups of a pool's units, so that the size of the table does not depend on the unit in which capacities are given.
/// </summary>
internal sealed class PriceTable
{
    private const int MaxCellsPerPool = 1024;
    private const int MaxCellsPerLease = 8;

    private readonly Model _model;
    private readonly bool _hasCongestion;

    // By pool.
    private readonly long[] _unitsPerCell;

    /// <summary>Creates the classes, with first prices that are derived from the bound's duals.</summary>
    public PriceTable(Model model, LinearBound bound)
    {
        _model = model;
        _hasCongestion = model.HasCongestion;
        NetRevenues = [.. model.Patterns.Select((_, pattern) => model.NetRevenue(pattern))];
        Ranges = StateRanges.Compute(model);

        var shapes = ListLeaseShapes();
        var sizesByPool = shapes.ToLookup(shape => shape.Pool, shape => shape.Units);
        _unitsPerCell = [.. model.Pools.Select((pool, position) => ChooseUnitsPerCell(pool.Capacity, sizesByPool[position]))];

        List<TrafficClass> classes = [];
        Dictionary<ClassKey, TrafficClass> classesByKey = [];
        foreach (var group in shapes.GroupBy(Classify))
        {
            var holdingSeconds = group.Average(shape => shape.HoldingSeconds);
            var trafficClass = CreateClass(classes.Count, group.Key, holdingSeconds, bound);
            classes.Add(trafficClass);
            classesByKey.Add(group.Key, trafficClass);
        }

        Classes = [.. classes];
        PoolUses = [.. model.Patterns.Select((_, pattern) => CreatePoolUses(pattern, classesByKey))];
    }

    public TrafficClass[] Classes { get; }

    /// <summary>The pools that each pattern uses. The list is empty for a pattern that never fits or always loses money.</summary>
    public PoolUse[][] PoolUses { get; }

    /// <summary>The <see cref="Model.NetRevenue"/> of each pattern, which leaves out congestion.</summary>
    public double[] NetRevenues { get; }

    /// <summary>The ranges of states of each pattern.</summary>
    public StateRange[][] Ranges { get; }

    /// <summary>What one more lease of a pattern earns at this occupancy, less the congestion cost that it causes.</summary>
    public double NetRevenueAt(int pattern, Occupancy occupancy)
    {
        if (_hasCongestion)
        {
            return NetRevenueAt(pattern, occupancy.LiveLeases(pattern));
        }

        return NetRevenues[pattern];
    }

    /// <summary>The same, for a number of live leases of the pattern. Beyond the pattern's last range it is −∞.</summary>
    public double NetRevenueAt(int pattern, long leases)
    {
        foreach (ref readonly var range in Ranges[pattern].AsSpan())
        {
            if (leases <= range.MaxState)
            {
                return range.NetRevenue;
            }
        }

        return double.NegativeInfinity;
    }

    public int CellCount(int pool) => ToCells(pool, _model.Pools[pool].Capacity);

    /// <summary>Converts units of a pool to whole cells, rounding down.</summary>
    public int ToCells(int pool, long units)
    {
        // Division is slow, and most models need none.
        if (_unitsPerCell[pool] == 1)
        {
            return (int)units;
        }

        return (int)(units / _unitsPerCell[pool]);
    }

    /// <summary>The units times the holding time of a class's standard lease.</summary>
    public double UnitSecondsOf(TrafficClass trafficClass) =>
        trafficClass.HoldingSeconds * trafficClass.Cells * _unitsPerCell[trafficClass.Pool];

    /// <summary>The price of a use when its pool has this many free units. It is infinite if the use does not fit.</summary>
    public double PriceOf(in PoolUse use, long freeUnits)
    {
        if (freeUnits < use.Units)
        {
            return double.PositiveInfinity;
        }

        return use.Weight * use.Class.Prices[ToCells(use.Pool, freeUnits)];
    }

    /// <summary>Replaces all prices with those of each pool's curve, raised where necessary so that none rises with more room.</summary>
    public void CopyPricesFrom(IReadOnlyList<PriceCurve> curves)
    {
        foreach (var trafficClass in Classes)
        {
            var pool = trafficClass.Pool;
            var units = trafficClass.Cells * _unitsPerCell[pool];
            var unitPrice = 0.0;
            for (var free = trafficClass.Prices.Length - 1; free >= 0; free--)
            {
                var freeUnits = Math.Max(units, free * _unitsPerCell[pool]);
                unitPrice = Math.Max(unitPrice, curves[pool].MeanPrice(units, freeUnits, _model.Pools[pool].Capacity));
                trafficClass.Prices[free] = unitPrice * UnitSecondsOf(trafficClass);
            }
        }
    }

    public OccupancySnapshot TakeSnapshot(Occupancy occupancy)
    {
        short[] freeCells = [.. _unitsPerCell.Select((unitsPerCell, pool) => (short)(occupancy.Room(pool) / unitsPerCell))];
        if (!_hasCongestion)
        {
            return new OccupancySnapshot(freeCells, Leases: []);
        }

        int[] leases = [.. _model.Patterns.Select((_, pattern) => (int)occupancy.LiveLeases(pattern))];
        return new OccupancySnapshot(freeCells, leases);
    }

    /// <summary>The threshold that leaves no headroom. A threshold is the fewest free cells at which a use is admitted.</summary>
    public int MinThreshold(PoolUse use) => (int)(use.Units / _unitsPerCell[use.Pool]);

    /// <summary>Converts a threshold to headroom. A threshold above the pool's cell count gives a headroom that admits nothing.</summary>
    public PoolUnits ToHeadroom(PoolUse use, int threshold)
    {
        var minFreeUnits = (Int128)threshold * _unitsPerCell[use.Pool];
        return new PoolUnits(use.Pool, long.CreateSaturating(minFreeUnits - use.Units));
    }

    /// <summary>Finds the fewest free cells at which the price of a use is at most <paramref name="maxPrice"/>.</summary>
    public int FindThreshold(PoolUse use, double maxPrice)
    {
        var prices = use.Class.Prices;
        var low = MinThreshold(use);
        var high = prices.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (use.Weight * prices[middle] <= maxPrice)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>
    /// Chooses the smallest cell that keeps within the limits on cells and is a multiple of the lease sizes' greatest common divisor.
    /// If that divisor is itself large enough, the table is exact.
    /// </summary>
    private static long ChooseUnitsPerCell(long capacity, IEnumerable<long> leaseSizes)
    {
        var commonDivisor = Math.Max(1, leaseSizes.Aggregate(0L, Euclid.GreatestCommonDivisor));
        var largestLease = leaseSizes.Append(1).Max();

        // A cell of this many units, or fewer, would break one of the limits.
        var tooSmall = Math.Max((capacity - 1) / MaxCellsPerPool, (largestLease - 1) / MaxCellsPerLease);
        return ((Math.Max(0, tooSmall) / commonDivisor) + 1) * commonDivisor;
    }

    private bool IsUsable(int pattern)
    {
        var firstLeasePays = Ranges[pattern][0].NetRevenue >= 0;
        return firstLeasePays && _model.Patterns[pattern].Uses.All(use => use.Units <= _model.Pools[use.Pool].Capacity);
    }

    /// <summary>Lists what each usable pattern takes from each of its pools.</summary>
    private List<LeaseShape> ListLeaseShapes()
    {
        List<LeaseShape> shapes = [];
        foreach (var (position, pattern) in _model.Patterns.Index())
        {
            if (IsUsable(position))
            {
                shapes.AddRange(pattern.Uses.Select(use => new LeaseShape(use.Pool, use.Units, pattern.HoldingSeconds)));
            }
        }

        return shapes;
    }

    private ClassKey Classify(LeaseShape shape)
    {
        var nearestCells = (int)Math.Round((double)shape.Units / _unitsPerCell[shape.Pool]);
        var cells = Math.Clamp(nearestCells, 1, CellCount(shape.Pool));
        return new ClassKey(shape.Pool, cells, Math.ILogB(shape.HoldingSeconds));
    }

    /// <summary>Creates a class whose price is the fluid price in a full pool, and falls linearly to zero in an empty one.</summary>
    private TrafficClass CreateClass(int id, ClassKey key, double holdingSeconds, LinearBound bound)
    {
        var cellCount = CellCount(key.Pool);
        var priceWhenFull = bound.Gamma[key.Pool] * key.Cells * _unitsPerCell[key.Pool] * holdingSeconds;

        var prices = new double[cellCount + 1];
        for (var free = 0; free <= cellCount; free++)
        {
            prices[free] = priceWhenFull * (cellCount - free) / cellCount;
        }

        return new TrafficClass(id, key.Pool, key.Cells, holdingSeconds, prices);
    }

    private PoolUse[] CreatePoolUses(int pattern, Dictionary<ClassKey, TrafficClass> classesByKey)
    {
        if (!IsUsable(pattern))
        {
            return [];
        }

        var holdingSeconds = _model.Patterns[pattern].HoldingSeconds;
        List<PoolUse> uses = [];
        foreach (var (pool, units) in _model.Patterns[pattern].Uses)
        {
            var key = Classify(new LeaseShape(pool, units, holdingSeconds));
            var trafficClass = classesByKey[key];
            uses.Add(new PoolUse(pool, units, trafficClass, Weight: units * holdingSeconds / UnitSecondsOf(trafficClass)));
        }

        return [.. uses];
    }

    /// <summary>What one lease of a pattern takes from one pool, and for how long on average.</summary>
    private readonly record struct LeaseShape(int Pool, long Units, double HoldingSeconds);

    /// <summary>What the leases of one class have in common.</summary>
    /// <param name="HoldingOctave">The base-2 logarithm of the holding time, rounded down.</param>
    private readonly record struct ClassKey(int Pool, int Cells, int HoldingOctave);
}
