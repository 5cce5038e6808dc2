namespace AdmissionControl.Planning;

/// <summary>
/// A weighted sample of network states. It is stored by pool and by pattern, so that a pass over all states reads memory sequentially.
/// </summary>
internal sealed class StateSample
{
    /// <param name="states">At least one state. The weights need not add up to 1.</param>
    public StateSample(PriceTable table, IReadOnlyList<(OccupancySnapshot Snapshot, double Weight)> states)
    {
        var totalWeight = states.Sum(state => state.Weight);
        Weights = [.. states.Select(state => state.Weight / totalWeight)];
        FreeCells = Transpose([.. states.Select(state => state.Snapshot.FreeCells)]);
        Leases = Transpose([.. states.Select(state => state.Snapshot.Leases)]);
        MeanPrices = [.. table.Classes.Select(ComputeMeanPrice)];
    }

    /// <summary>The number of states.</summary>
    public int Count => Weights.Length;

    /// <summary>The weight of each state. The weights add up to 1.</summary>
    public double[] Weights { get; }

    /// <summary>For each pool, its free cells in each state.</summary>
    public short[][] FreeCells { get; }

    /// <summary>For each pattern, its live leases in each state. It is empty if no pattern has a congestion cost.</summary>
    public int[][] Leases { get; }

    /// <summary>For each <see cref="TrafficClass"/>, its weighted mean price over the states.</summary>
    public double[] MeanPrices { get; }

    private static T[][] Transpose<T>(T[][] rows)
    {
        var columns = new T[rows[0].Length][];
        for (var column = 0; column < columns.Length; column++)
        {
            columns[column] = Array.ConvertAll(rows, row => row[column]);
        }

        return columns;
    }

    private double ComputeMeanPrice(TrafficClass trafficClass)
    {
        var freeCells = FreeCells[trafficClass.Pool];
        var mean = 0.0;
        for (var state = 0; state < Count; state++)
        {
            mean += Weights[state] * trafficClass.Prices[freeCells[state]];
        }

        return mean;
    }
}
