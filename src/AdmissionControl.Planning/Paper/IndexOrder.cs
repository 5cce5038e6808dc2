using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// A ranking of pattern-state pairs by descending index, as in the paper's section 3.2.1. It ranks numbered items: first every
/// <see cref="StateRange"/> of the model, then one block for each request type. A block is the paper's dummy pattern. It has
/// index 0, and stands for refusing the request.
/// </summary>
internal sealed class IndexOrder
{
    // Indices this close, relative to their terms, are tied. At a fixed point a critical pattern ties with its type's block, and if
    // rounding broke that tie, the type could be blocked permanently. The paper has no such tolerance.
    private const double TieTolerance = 1e-9;

    private readonly Model _model;

    // By item.
    private readonly double[] _indices;

    private IndexOrder(Model model, StateRange[] ranges, int[] rankedItems, double[] indices)
    {
        _model = model;
        _indices = indices;
        Ranges = ranges;
        RankedItems = rankedItems;
    }

    /// <summary>The range of each item that is not a block.</summary>
    public StateRange[] Ranges { get; }

    /// <summary>All items, from the highest index to the lowest.</summary>
    public int[] RankedItems { get; }

    /// <summary>Creates the order that breaks the ties of a first ranking: the patterns in file order, then the blocks.</summary>
    public static IndexOrder InFileOrder(Model model)
    {
        StateRange[] ranges = [.. StateRanges.Compute(model).SelectMany(rangesOfPattern => rangesOfPattern)];
        var itemCount = ranges.Length + model.RequestTypes.Length;
        return new IndexOrder(model, ranges, [.. Enumerable.Range(0, itemCount)], new double[itemCount]);
    }

    /// <summary>Ranks by new indices. Tied items keep the order that they have in this ranking, as section 3.2.2 requires.</summary>
    public IndexOrder Rerank(Func<StateRange, IndexTerms> computeIndex)
    {
        var indices = new double[RankedItems.Length];
        var tolerances = new double[RankedItems.Length];
        for (var item = 0; item < Ranges.Length; item++)
        {
            var terms = computeIndex(Ranges[item]);
            tolerances[item] = TieTolerance * Math.Max(Math.Abs(terms.Gain), Math.Abs(terms.Charge));

            var tiesWithBlocks = Math.Abs(terms.Index) <= tolerances[item];
            indices[item] = tiesWithBlocks ? 0 : terms.Index;
        }

        // Sort the old ranks by descending index.
        var sortKeys = Array.ConvertAll(RankedItems, item => -indices[item]);
        var oldRanks = Enumerable.Range(0, RankedItems.Length).ToArray();
        Array.Sort(sortKeys, oldRanks);

        // Put each run of tied items back in its old order.
        var runStart = 0;
        for (var rank = 1; rank <= oldRanks.Length; rank++)
        {
            var runContinues = rank < oldRanks.Length && AreTied(RankedItems[oldRanks[rank - 1]], RankedItems[oldRanks[rank]]);
            if (!runContinues)
            {
                Array.Sort(oldRanks, runStart, rank - runStart);
                runStart = rank;
            }
        }

        var rankedItems = Array.ConvertAll(oldRanks, oldRank => RankedItems[oldRank]);
        return new IndexOrder(_model, Ranges, rankedItems, indices);

        bool AreTied(int higher, int lower)
        {
            // An index that ties with the blocks is already exactly 0.
            if (indices[higher] == 0 || indices[lower] == 0)
            {
                return indices[higher] == indices[lower];
            }

            return indices[higher] - indices[lower] <= Math.Max(tolerances[higher], tolerances[lower]);
        }
    }

    public bool IsBlock(int item) => item >= Ranges.Length;

    public int RequestTypeOf(int item)
    {
        if (IsBlock(item))
        {
            return item - Ranges.Length;
        }

        return _model.TypeOf(Ranges[item].Pattern);
    }

    /// <param name="reserves">The value of <see cref="RankingEntry.Reserves"/> for every entry that has a pattern.</param>
    public IEnumerable<RankingEntry> ToRanking(bool reserves) => RankedItems.Select(item => ToEntry(item, reserves));

    private RankingEntry ToEntry(int item, bool reserves)
    {
        if (IsBlock(item))
        {
            return new RankingEntry(RequestTypeOf(item), Pattern: null);
        }

        var range = Ranges[item];
        return new RankingEntry(RequestTypeOf(item), range.Pattern)
        {
            Index = _indices[item],
            Reserves = reserves,
            MinState = range.MinState,
            MaxState = range.MaxState,
        };
    }
}
