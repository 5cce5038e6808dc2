namespace AdmissionControl.Core;

/// <summary>Counts arrivals by class, source and target, for up to <see cref="MaxDemands"/> such triples.</summary>
/// <remarks>
/// The rows are kept in pages that are copied on write. So a reader takes only the list of pages under the ledger's lock, and each page
/// is copied later, by the first arrival that changes it.
/// </remarks>
internal sealed class DemandTable
{
    /// <summary>The limit, over all classes together. It holds the table to about 10 MB.</summary>
    public const int MaxDemands = 100_000;

    private const int PageSize = 256;

    private readonly Dictionary<DemandKey, int> _positions = [];
    private readonly List<Page> _pages = [];

    public bool IsFull => _positions.Count == MaxDemands;

    /// <summary>Counts an arrival, unless its key is new and the table is full.</summary>
    public void Count(DemandKey key, long bandwidth) => Add(new DemandRow(key, Arrivals: 1, Units: bandwidth));

    /// <summary>The rows as they are now. Later arrivals do not change the result, which may be read on any thread.</summary>
    public IEnumerable<DemandRow> Share()
    {
        foreach (var page in _pages)
        {
            page.IsShared = true;
        }

        var pages = _pages.ConvertAll(page => page.Rows);
        return pages.SelectMany(rows => rows).Take(_positions.Count);
    }

    /// <summary>A new table with only some of the rows.</summary>
    public DemandTable Where(Func<DemandKey, bool> isKept)
    {
        var kept = new DemandTable();
        foreach (var row in Share().Where(row => isKept(row.Key)))
        {
            kept.Add(row);
        }

        return kept;
    }

    private void Add(DemandRow more)
    {
        if (!_positions.TryGetValue(more.Key, out var position))
        {
            if (IsFull)
            {
                return;
            }

            position = _positions.Count;
            _positions.Add(more.Key, position);
        }

        ref var row = ref GetWritableRow(position);
        row = new DemandRow(more.Key, row.Arrivals + more.Arrivals, row.Units + more.Units);
    }

    private ref DemandRow GetWritableRow(int position)
    {
        var pageNumber = position / PageSize;
        if (pageNumber == _pages.Count)
        {
            _pages.Add(new Page(new DemandRow[PageSize]));
        }
        else if (_pages[pageNumber].IsShared)
        {
            _pages[pageNumber] = new Page([.. _pages[pageNumber].Rows]);
        }

        return ref _pages[pageNumber].Rows[position % PageSize];
    }

    private sealed class Page(DemandRow[] rows)
    {
        public DemandRow[] Rows => rows;

        /// <summary>Whether a reader may hold the rows, which must then not change.</summary>
        public bool IsShared { get; set; }
    }
}

/// <param name="Class">The class's meter, and not its name, so that a class whose totals start again has no old rows.</param>
internal readonly record struct DemandKey(ClassMeter Class, string Source, string Target);

internal readonly record struct DemandRow(DemandKey Key, long Arrivals, double Units);
