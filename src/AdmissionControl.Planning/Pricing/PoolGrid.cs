using System.Numerics;
using MathNet.Numerics;

namespace AdmissionControl.Planning;

/// <summary>
/// Divides the free units of one pool into equal cells, which are the states of its decision process and the steps of its price curve.
/// </summary>
/// <remarks>
/// <para>
/// Where the sizes of the requests have a large enough common factor, every size is a whole number of cells. Otherwise each is rounded to
/// the nearest number. In a pool that holds very many requests, the cells cover only the last units, where chance can fill the pool.
/// </para>
/// <para>
/// The cells are grouped into zones. Pools that share traffic fill up together, so a pool gets higher bids when it is nearly full, and
/// each zone has a demand of its own. In the first zone the largest request does not fit, and each further zone ends at twice the room.
/// </para>
/// </remarks>
/// <param name="CellUnits">The units in one cell.</param>
/// <param name="CellCount">The number of cells, which is zero if no request fits in the pool.</param>
/// <param name="CapacityCells">The pool's capacity, in cells. It may be more than <paramref name="CellCount"/>.</param>
/// <param name="FirstZoneCells">The number of cells in the first zone.</param>
internal readonly record struct PoolGrid(long CellUnits, int CellCount, double CapacityCells, int FirstZoneCells)
{
    /// <summary>No request takes more cells than this.</summary>
    public const int MaxCellsPerRequest = 20;

    public const int MaxZones = 6;

    private const int MaxCells = 256;

    // The cells cover at most this many standard deviations of the pool's use.
    private const double CoveredDeviations = 10;

    public int ZoneCount => ZoneOf(CellCount) + 1;

    /// <param name="sizes">The sizes of the requests that may want the pool.</param>
    public static PoolGrid Create(long capacity, IEnumerable<long> sizes)
    {
        List<long> fitting = [.. sizes.Where(size => size <= capacity)];
        if (fitting.Count == 0)
        {
            return new PoolGrid(CellUnits: 1, CellCount: 0, CapacityCells: 0, FirstZoneCells: 1);
        }

        var largest = fitting.Max();
        var coveredUnits = Math.Min(capacity, long.CreateSaturating(CoveredDeviations * Math.Sqrt((double)capacity * largest)));

        // A cell of this many units, or fewer, would break one of the limits.
        var tooSmall = Math.Max((coveredUnits - 1) / MaxCells, (largest - 1) / MaxCellsPerRequest);
        var commonFactor = fitting.Aggregate(Euclid.GreatestCommonDivisor);
        var cellUnits = ((tooSmall / commonFactor) + 1) * commonFactor;
        var largestInCells = (int)Math.Max(1, largest / cellUnits);
        return new PoolGrid(cellUnits, (int)(coveredUnits / cellUnits), (double)capacity / cellUnits, FirstZoneCells: largestInCells);
    }

    /// <summary>The number of cells that a request of this size counts as. The pool must have cells.</summary>
    public int CellsOf(long units) => (int)Math.Clamp(((double)units / CellUnits) + 0.5, 1, Math.Min(MaxCellsPerRequest, CellCount));

    public int ZoneOf(int freeCells) => ZoneOfRoom(freeCells / FirstZoneCells);

    public int ZoneOfUnits(long freeUnits) => Math.Min(ZoneCount - 1, ZoneOfRoom(freeUnits / (CellUnits * FirstZoneCells)));

    /// <param name="largestRequests">How many of the largest request there is room for.</param>
    private static int ZoneOfRoom(long largestRequests) =>
        Math.Min(MaxZones - 1, 64 - BitOperations.LeadingZeroCount((ulong)largestRequests));
}
