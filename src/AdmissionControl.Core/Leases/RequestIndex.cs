namespace AdmissionControl.Core;

/// <summary>Finds a lease's slot by its request id. It is a hash table with linear probing, split into shards.</summary>
/// <remarks>
/// A <see cref="Dictionary{TKey, TValue}"/> would hold each key a second time, and would stall every call while it grew. Here a
/// cell holds only part of a hash, the full key is compared in the lease table, and the shards grow one at a time.
/// </remarks>
internal sealed class RequestIndex(LeaseTable leases)
{
    private const int ShardCount = 1024;
    private const int MinShardLength = 4;
    private const int EmptyHash = 0;

    // A shard's length is a power of two, so "& mask" wraps a position around its end.
    private readonly Cell[]?[] _shards = new Cell[ShardCount][];
    private readonly int[] _counts = new int[ShardCount];

    public bool TryFind(RequestKey request, out int slot)
    {
        if (_shards[ShardOf(request)] is { } cells)
        {
            var hash = HashOf(request);
            var mask = cells.Length - 1;
            for (var position = hash & mask; cells[position].Hash != EmptyHash; position = (position + 1) & mask)
            {
                slot = cells[position].Slot;
                if (cells[position].Hash == hash && leases[slot].Request == request)
                {
                    return true;
                }
            }
        }

        slot = -1;
        return false;
    }

    /// <summary>Adds a request id, which must not be in the index already.</summary>
    public void Add(RequestKey request, int slot)
    {
        var shard = ShardOf(request);
        var cells = _shards[shard] ?? [];
        _counts[shard]++;

        var isOverTwoThirdsFull = _counts[shard] * 3L > cells.Length * 2L;
        if (isOverTwoThirdsFull)
        {
            cells = Grow(cells);
            _shards[shard] = cells;
        }

        Insert(cells, new Cell(HashOf(request), slot));
    }

    /// <summary>Removes a request id, which must be in the index with this slot.</summary>
    public void Remove(RequestKey request, int slot)
    {
        var shard = ShardOf(request);
        var cells = _shards[shard]!;
        var hash = HashOf(request);
        var mask = cells.Length - 1;

        var gap = hash & mask;
        while (cells[gap] != new Cell(hash, slot))
        {
            gap = (gap + 1) & mask;
        }

        // A search stops at an empty cell, so the gap must be closed. Each later cell of the run moves back into it, unless that
        // would put the cell before its home position, where a search for it starts.
        for (var position = (gap + 1) & mask; cells[position].Hash != EmptyHash; position = (position + 1) & mask)
        {
            var distanceFromHome = (position - cells[position].Hash) & mask;
            var distanceFromGap = (position - gap) & mask;
            if (distanceFromHome >= distanceFromGap)
            {
                cells[gap] = cells[position];
                gap = position;
            }
        }

        cells[gap] = default;
        _counts[shard]--;
    }

    private static Cell[] Grow(Cell[] cells)
    {
        var larger = new Cell[Math.Max(MinShardLength, cells.Length * 2)];
        foreach (var cell in cells)
        {
            if (cell.Hash != EmptyHash)
            {
                Insert(larger, cell);
            }
        }

        return larger;
    }

    private static void Insert(Cell[] cells, Cell cell)
    {
        var mask = cells.Length - 1;
        var position = cell.Hash & mask;
        while (cells[position].Hash != EmptyHash)
        {
            position = (position + 1) & mask;
        }

        cells[position] = cell;
    }

    private static int ShardOf(RequestKey request) => (int)(request.High % ShardCount);

    // The sign bit is set so that no hash equals EmptyHash.
    private static int HashOf(RequestKey request) => (int)request.Low | int.MinValue;

    private readonly record struct Cell(int Hash, int Slot);
}
