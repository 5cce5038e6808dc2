namespace AdmissionControl.Planning;

/// <summary>
/// The traffic in each pool during a <see cref="ConcurrentFlow"/> search, and a price that rises exponentially with the pool's utilisation.
/// </summary>
internal sealed class CongestionPrices
{
    // A pool's price is multiplied by e to this power as its utilisation goes from nothing to that of the fullest pool.
    private const double Steepness = 100;

    // No multiplier falls below e to this power, relative to the highest, so that a pool that was idle can soon matter again.
    private const double MinLogMultiplier = -12;

    private readonly long[] _capacities;
    private readonly double[] _utilisations;
    private readonly double[] _logMultipliers;
    private readonly double[] _unitPrices;

    // The utilisation at which a pool's price equals its multiplier. It follows that of the fullest pool.
    private double _reference = double.PositiveInfinity;

    /// <summary>Starts with empty pools that all have the same price, whatever is added, until <see cref="Rebase"/> is called.</summary>
    public CongestionPrices(long[] capacities)
    {
        _capacities = capacities;
        _utilisations = new double[capacities.Length];
        _logMultipliers = new double[capacities.Length];
        _unitPrices = new double[capacities.Length];
        UpdateAllPrices();
    }

    public double MaxUtilisation => _utilisations.Max();

    /// <summary>The mean of the pools' utilisations, weighted by their prices.</summary>
    public double MeanUtilisation =>
        Enumerable.Range(0, _capacities.Length).Sum(pool => _unitPrices[pool] * _capacities[pool] * _utilisations[pool]) / TotalPrice;

    /// <summary>The price of all the capacity of all pools.</summary>
    public double TotalPrice => _unitPrices.Zip(_capacities, (price, capacity) => price * capacity).Sum();

    public long CapacityOf(int pool) => _capacities[pool];

    public double UnitPriceOf(int pool) => _unitPrices[pool];

    /// <summary>How much the logarithm of a pool's price rises with each unit of traffic.</summary>
    public double GrowthOf(int pool) => Steepness / (_reference * _capacities[pool]);

    /// <summary>Adds traffic to some pools, or takes it away if it is negative.</summary>
    public void Add(ReadOnlySpan<int> pools, double traffic)
    {
        foreach (var pool in pools)
        {
            _utilisations[pool] += traffic / _capacities[pool];
            _unitPrices[pool] = Math.Exp(LogPriceOf(pool)) / _capacities[pool];
        }
    }

    /// <summary>Measures utilisations against that of the pool that is now the fullest.</summary>
    public void Rebase()
    {
        _reference = MaxUtilisation;
        UpdateAllPrices();
    }

    /// <summary>Makes the present prices the multipliers. A pool that stays fuller than others thus gets ever more expensive.</summary>
    public void UpdateMultipliers()
    {
        double[] logPrices = [.. Enumerable.Range(0, _capacities.Length).Select(LogPriceOf)];
        var highest = logPrices.Max();
        for (var pool = 0; pool < logPrices.Length; pool++)
        {
            _logMultipliers[pool] = Math.Max(MinLogMultiplier, logPrices[pool] - highest);
        }

        Rebase();
    }

    private double LogPriceOf(int pool) => _logMultipliers[pool] + (Steepness * ((_utilisations[pool] / _reference) - 1));

    private void UpdateAllPrices()
    {
        for (var pool = 0; pool < _capacities.Length; pool++)
        {
            _unitPrices[pool] = Math.Exp(LogPriceOf(pool)) / _capacities[pool];
        }
    }
}
