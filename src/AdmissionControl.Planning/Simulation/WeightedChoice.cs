namespace AdmissionControl.Planning;

/// <summary>Draws one of many items, each in proportion to its weight, in about constant time.</summary>
internal sealed class WeightedChoice
{
    private const int SlicesPerItem = 4;

    // For each item, the share of the total weight that belongs to it or to an earlier item.
    private readonly double[] _cumulativeShares;

    // A guide table: for each equal slice of [0, 1), the first item that a draw in that slice can select. A search that starts
    // there takes about one step.
    private readonly int[] _firstItemInSlice;

    public WeightedChoice(IEnumerable<double> weights)
    {
        List<double> cumulativeWeights = [];
        foreach (var weight in weights)
        {
            TotalWeight += weight;
            cumulativeWeights.Add(TotalWeight);
        }

        _cumulativeShares = [.. cumulativeWeights.Select(weight => TotalWeight > 0 ? weight / TotalWeight : 1)];

        _firstItemInSlice = new int[SlicesPerItem * _cumulativeShares.Length];
        for (var slice = 1; slice < _firstItemInSlice.Length; slice++)
        {
            var sliceStart = (double)slice / _firstItemInSlice.Length;
            _firstItemInSlice[slice] = FindItem(sliceStart, firstCandidate: _firstItemInSlice[slice - 1]);
        }
    }

    public double TotalWeight { get; }

    /// <summary>Returns the position of an item. There must be at least one.</summary>
    public int Draw(SeededRandom random)
    {
        var share = random.Uniform();
        var slice = (int)(share * _firstItemInSlice.Length);
        return FindItem(share, firstCandidate: _firstItemInSlice[slice]);
    }

    /// <summary>Finds the first item whose cumulative share is at least <paramref name="share"/>.</summary>
    private int FindItem(double share, int firstCandidate)
    {
        var item = firstCandidate;
        while (_cumulativeShares[item] < share)
        {
            item++;
        }

        return item;
    }
}
