namespace AdmissionControl.Planning;

/// <summary>How the traffic of one commodity is split over paths. Each path is a list of pools, in ascending order.</summary>
internal sealed class PathSplit(Commodity commodity, CongestionPrices prices)
{
    // One move multiplies the price of a pool by at most e to this power, because its size rests on a linear estimate.
    private const double MaxLogPriceRise = 2;

    private readonly List<int[]> _paths = [];
    private readonly List<double> _traffic = [];

    public Commodity Commodity => commodity;

    /// <summary>Makes a path available. The first one takes all the traffic.</summary>
    public void AddPath(ReadOnlySpan<int> pools)
    {
        foreach (var path in _paths)
        {
            if (pools.SequenceEqual(path))
            {
                return;
            }
        }

        var traffic = _paths.Count == 0 ? commodity.Traffic : 0;
        _paths.Add(pools.ToArray());
        _traffic.Add(traffic);
        prices.Add(pools, traffic);
    }

    /// <summary>Moves traffic from each path to the cheapest, and forgets those left empty. Returns the work done, in hops.</summary>
    public int Balance()
    {
        if (_paths.Count < 2)
        {
            return 1;
        }

        var cheapest = FindCheapestPath();
        var hopCount = 0;
        for (var path = 0; path < _paths.Count; path++)
        {
            hopCount += _paths[path].Length;
            if (path != cheapest && _traffic[path] > 0)
            {
                Move(from: path, to: cheapest);
            }
        }

        for (var path = _paths.Count - 1; path >= 0; path--)
        {
            if (_traffic[path] == 0)
            {
                _paths.RemoveAt(path);
                _traffic.RemoveAt(path);
            }
        }

        return hopCount;
    }

    /// <summary>Returns the pools of a path that another path does not use, in the given space.</summary>
    private static Span<int> Subtract(int[] path, int[] other, Span<int> space)
    {
        var count = 0;
        var next = 0;
        foreach (var pool in path)
        {
            while (next < other.Length && other[next] < pool)
            {
                next++;
            }

            if (next == other.Length || other[next] != pool)
            {
                space[count] = pool;
                count++;
            }
        }

        return space[..count];
    }

    private int FindCheapestPath()
    {
        var cheapest = 0;
        var lowestPrice = double.PositiveInfinity;
        for (var path = 0; path < _paths.Count; path++)
        {
            var price = 0.0;
            foreach (var pool in _paths[path])
            {
                price += prices.UnitPriceOf(pool);
            }

            if (price < lowestPrice)
            {
                cheapest = path;
                lowestPrice = price;
            }
        }

        return cheapest;
    }

    /// <summary>Moves about as much traffic as makes two paths cost the same, by a Newton step on the logarithms of their prices.</summary>
    private void Move(int from, int to)
    {
        var relieved = Subtract(_paths[from], _paths[to], stackalloc int[_paths[from].Length]);
        var loaded = Subtract(_paths[to], _paths[from], stackalloc int[_paths[to].Length]);
        var high = Measure(relieved);
        var low = Measure(loaded);
        if (high.Price <= low.Price)
        {
            return;
        }

        var newtonStep = Math.Log(high.Price / low.Price) / (high.MeanGrowth + low.MeanGrowth);
        var traffic = Math.Min(_traffic[from], Math.Min(newtonStep, MaxLogPriceRise / low.MaxGrowth));
        _traffic[from] -= traffic;
        _traffic[to] += traffic;
        prices.Add(relieved, -traffic);
        prices.Add(loaded, traffic);
    }

    /// <summary>Returns the price of a unit in all these pools, the growth of its logarithm, and the fastest of one pool.</summary>
    private (double Price, double MeanGrowth, double MaxGrowth) Measure(ReadOnlySpan<int> pools)
    {
        var price = 0.0;
        var slope = 0.0;
        var maxGrowth = 0.0;
        foreach (var pool in pools)
        {
            var growth = prices.GrowthOf(pool);
            price += prices.UnitPriceOf(pool);
            slope += prices.UnitPriceOf(pool) * growth;
            maxGrowth = Math.Max(maxGrowth, growth);
        }

        return (price, slope / price, maxGrowth);
    }
}
