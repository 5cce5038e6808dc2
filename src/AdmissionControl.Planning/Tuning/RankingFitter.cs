using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Fits the ranking entries of one request type, so that they choose as nearly as possible as the prices would.</summary>
/// <remarks>
/// Prices are summed over a whole pattern, but an entry can only set a threshold for each pool: the fewest free cells at which it
/// admits. So each pattern gets several entries, from strict to lenient. Each threshold in turn is then moved to where it earns most
/// over a sample of states (coordinate ascent). A pattern with a congestion cost gets such entries for each of its ranges of states.
/// </remarks>
internal sealed class RankingFitter
{
    private const int Passes = 3;

    // An entry is removed if it adds no more than this share of what one admission earns.
    private const double NegligibleShare = 3e-5;

    // Prices that are slightly too low lose far more revenue than prices that are slightly too high.
    private const double PriceMarkup = 1.02;

    // One for each entry of a pattern. The entry starts by letting the price of any one pool exceed its mean by this share of the
    // pattern's mean surplus.
    private static readonly double[] Leniencies = [0.05, 0.2, 0.45, 0.8];

    private readonly PriceTable _table;
    private readonly StateSample _sample;
    private readonly List<Entry> _entries = [];
    private readonly double _negligibleGain;

    // For each state, the rank of the first entry that admits in it.
    private readonly int[] _firstAdmittingRank;

    // For each state, what the entries below the current one earn in it.
    private readonly double[] _valueOfLowerEntries;

    // For each state, how many conditions of the current entry fail in it. The entry admits where this is 0.
    private readonly int[] _failedConditions;

    private RankingFitter(Model model, int type, PriceTable table, StateSample sample)
    {
        _table = table;
        _sample = sample;
        _firstAdmittingRank = new int[sample.Count];
        _valueOfLowerEntries = new double[sample.Count];
        _failedConditions = new int[sample.Count];

        var usablePatterns = model.PatternsOf(type).Where(pattern => table.PoolUses[pattern].Length > 0);
        var options = usablePatterns.SelectMany(CreateOptions).OrderByDescending(option => option.MeanSurplus).ToList();

        var maxNetRevenue = options.Select(option => table.NetRevenues[option.Pattern]).Append(0).Max();
        _negligibleGain = NegligibleShare * maxNetRevenue;

        AddInitialEntries(options);
    }

    /// <returns>The type's entries, in rank order.</returns>
    public static List<RankingEntry> Fit(Model model, int type, PriceTable table, StateSample sample)
    {
        var fitter = new RankingFitter(model, type, table, sample);
        for (var pass = 0; pass < Passes; pass++)
        {
            fitter.ImproveEntries();
        }

        return [.. fitter._entries.Select(entry => fitter.ToRankingEntry(type, entry))];
    }

    private RankingEntry ToRankingEntry(int type, Entry entry)
    {
        var headrooms = entry.Option.Uses.Zip(entry.Thresholds, _table.ToHeadroom);
        return new RankingEntry(type, entry.Option.Pattern)
        {
            Index = entry.Option.MeanSurplus,
            MaxState = entry.Option.Range.MaxState,
            Headroom = [.. headrooms.Where(headroom => headroom.Units > 0)],
        };
    }

    private IEnumerable<AdmissionOption> CreateOptions(int pattern)
    {
        var uses = _table.PoolUses[pattern];
        var values = ComputeValues(pattern);
        var meanPrice = uses.Sum(MeanPrice);
        return _table.Ranges[pattern].Select(range => new AdmissionOption(range, uses, values, range.NetRevenue - meanPrice));
    }

    /// <summary>Computes a pattern's net revenue less its marked-up prices, in each state of the sample.</summary>
    private double[] ComputeValues(int pattern)
    {
        var values = new double[_sample.Count];
        var hasCongestion = _sample.Leases.Length > 0;
        if (hasCongestion)
        {
            for (var state = 0; state < values.Length; state++)
            {
                values[state] = _table.NetRevenueAt(pattern, _sample.Leases[pattern][state]);
            }
        }
        else
        {
            Array.Fill(values, _table.NetRevenues[pattern]);
        }

        foreach (var use in _table.PoolUses[pattern])
        {
            var prices = use.Class.Prices;
            var freeCells = _sample.FreeCells[use.Pool];
            for (var state = 0; state < values.Length; state++)
            {
                values[state] -= PriceMarkup * use.Weight * prices[freeCells[state]];
            }
        }

        return values;
    }

    private double MeanPrice(PoolUse use) => use.Weight * _sample.MeanPrices[use.Class.Id];

    /// <summary>Adds the strictest entry of every option, then the next strictest of every option, and so on.</summary>
    private void AddInitialEntries(List<AdmissionOption> options)
    {
        foreach (var leniency in Leniencies)
        {
            var isStrictest = leniency == Leniencies[0];
            var isMostLenient = leniency == Leniencies[^1];
            foreach (var option in options)
            {
                // An option that is profitable in no sampled state gets only its most lenient entry.
                if (!isMostLenient && !option.Values.Any(value => value > 0))
                {
                    continue;
                }

                var spreadsLoad = isStrictest && option.Range.HasUpperLimit && option.MeanSurplus > 0;
                var thresholds = Array.ConvertAll(option.Uses, use => _table.FindThreshold(use, InitialPriceLimit(option, use, leniency)));
                _entries.Add(new Entry(option, thresholds, AlwaysKeep: isMostLenient || spreadsLoad));
            }
        }
    }

    /// <summary>The highest price in one pool at which a new entry admits.</summary>
    private double InitialPriceLimit(AdmissionOption option, PoolUse use, double leniency)
    {
        if (option.MeanSurplus >= 0)
        {
            return MeanPrice(use) + (leniency * option.MeanSurplus);
        }

        // The option loses money at mean prices, so every pool must be cheaper than its mean by the same proportion.
        var netRevenue = option.Range.NetRevenue;
        return MeanPrice(use) * netRevenue / (netRevenue - option.MeanSurplus);
    }

    /// <summary>
    /// Optimises every threshold once, and removes the entries that add too little. It works from the last entry to the first, so that
    /// each entry is judged against what would happen without it.
    /// </summary>
    private void ImproveEntries()
    {
        FindFirstAdmittingRanks();
        Array.Clear(_valueOfLowerEntries);

        for (var rank = _entries.Count - 1; rank >= 0; rank--)
        {
            var entry = _entries[rank];
            var gain = OptimiseThresholds(entry, FindStatesReaching(rank));
            if (gain <= _negligibleGain && !entry.AlwaysKeep)
            {
                _entries.RemoveAt(rank);
                continue;
            }

            for (var state = 0; state < _failedConditions.Length; state++)
            {
                if (_failedConditions[state] == 0)
                {
                    _valueOfLowerEntries[state] = entry.Option.Values[state];
                }
            }
        }
    }

    private void FindFirstAdmittingRanks()
    {
        Array.Fill(_firstAdmittingRank, _entries.Count);
        for (var rank = _entries.Count - 1; rank >= 0; rank--)
        {
            CountFailedConditions(_entries[rank]);
            for (var state = 0; state < _failedConditions.Length; state++)
            {
                if (_failedConditions[state] == 0)
                {
                    _firstAdmittingRank[state] = rank;
                }
            }
        }
    }

    /// <summary>Finds the states in which no entry above this rank admits.</summary>
    private int[] FindStatesReaching(int rank) =>
        [.. Enumerable.Range(0, _sample.Count).Where(state => _firstAdmittingRank[state] >= rank)];

    /// <summary>Optimises an entry's thresholds one at a time, and leaves its failed conditions counted.</summary>
    /// <returns>What the entry then earns over the entries below it.</returns>
    private double OptimiseThresholds(Entry entry, int[] reachingStates)
    {
        CountFailedConditions(entry);

        var gain = 0.0;
        for (var useIndex = 0; useIndex < entry.Thresholds.Length; useIndex++)
        {
            gain = OptimiseThreshold(entry, useIndex, reachingStates);
        }

        return gain;
    }

    /// <summary>Moves one threshold to where the entry earns most, while its other thresholds stay as they are.</summary>
    /// <returns>What the entry then earns over the entries below it.</returns>
    private double OptimiseThreshold(Entry entry, int useIndex, int[] reachingStates)
    {
        var use = entry.Option.Uses[useIndex];
        var current = entry.Thresholds[useIndex];
        var values = entry.Option.Values;
        var freeCells = _sample.FreeCells[use.Pool];

        // Sum the gain of admitting at each number of free cells, over the states in which no other condition fails. The extra
        // element at the end stands for a threshold that never admits.
        Span<double> gains = stackalloc double[use.Class.Prices.Length + 1];
        foreach (var state in reachingStates)
        {
            var ownFailures = freeCells[state] < current ? 1 : 0;
            if (_failedConditions[state] == ownFailures)
            {
                gains[freeCells[state]] += _sample.Weights[state] * (values[state] - _valueOfLowerEntries[state]);
            }
        }

        // A threshold admits at all higher numbers of free cells too, so its gain is a running sum from the top. Among thresholds
        // that the sample cannot tell apart, the one nearest to the current threshold wins.
        var best = gains.Length - 1;
        var minThreshold = _table.MinThreshold(use);
        for (var threshold = best - 1; threshold >= minThreshold; threshold--)
        {
            gains[threshold] += gains[threshold + 1];

            var isEqualAndNearer = gains[threshold] == gains[best] && threshold >= current;
            if (gains[threshold] > gains[best] || isEqualAndNearer)
            {
                best = threshold;
            }
        }

        if (best != current)
        {
            AddFailuresBelow(current, freeCells, change: -1);
            AddFailuresBelow(best, freeCells, change: 1);
            entry.Thresholds[useIndex] = best;
        }

        return gains[best];
    }

    /// <summary>Counts how many of an entry's conditions fail in each state: its limit on leases, and each of its thresholds.</summary>
    private void CountFailedConditions(Entry entry)
    {
        Array.Clear(_failedConditions);

        var range = entry.Option.Range;
        if (range.HasUpperLimit)
        {
            var leases = _sample.Leases[range.Pattern];
            for (var state = 0; state < _failedConditions.Length; state++)
            {
                if (leases[state] > range.MaxState)
                {
                    _failedConditions[state] = 1;
                }
            }
        }

        for (var useIndex = 0; useIndex < entry.Thresholds.Length; useIndex++)
        {
            var freeCells = _sample.FreeCells[entry.Option.Uses[useIndex].Pool];
            AddFailuresBelow(entry.Thresholds[useIndex], freeCells, change: 1);
        }
    }

    /// <summary>Adds <paramref name="change"/> to the failed conditions of each state with fewer free cells than the threshold.</summary>
    private void AddFailuresBelow(int threshold, short[] freeCells, int change)
    {
        var failedConditions = _failedConditions;
        for (var state = 0; state < failedConditions.Length; state++)
        {
            // This loop is hot, so it uses a mask in place of a branch. The shift gives all ones for a negative number, else zero.
            var belowThresholdMask = (freeCells[state] - threshold) >> 31;
            failedConditions[state] += belowThresholdMask & change;
        }
    }

    /// <summary>One way to admit a request: a pattern, in one range of its states.</summary>
    /// <param name="Values">The pattern's net revenue less its prices, in each state of the sample.</param>
    /// <param name="MeanSurplus">The range's net revenue less the pattern's mean prices.</param>
    private sealed record AdmissionOption(StateRange Range, PoolUse[] Uses, double[] Values, double MeanSurplus)
    {
        public int Pattern => Range.Pattern;
    }

    /// <summary>A ranking entry while it is being fitted.</summary>
    /// <param name="Thresholds">For each of the option's pool uses, the fewest free cells at which the entry admits.</param>
    /// <param name="AlwaysKeep">
    /// Whether to keep the entry even if the sample never needs it, because lighter traffic may. This holds for each option's most
    /// lenient entry, and for the strictest entry of the options that spread load across congested patterns.
    /// </param>
    private sealed record Entry(AdmissionOption Option, int[] Thresholds, bool AlwaysKeep);
}
