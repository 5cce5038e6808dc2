using System.Numerics;

namespace AdmissionControl.Core;

/// <summary>
/// Divides all bandwidths into a few hundred ranges. Each bandwidth below 16 is a range of its own. Above that, a range holds those with
/// the same length in bits and the same four leading bits, so it is at most an eighth as wide as its start.
/// </summary>
internal static class SizeRanges
{
    private const int FractionBits = 3;
    private const int RangesPerDoubling = 1 << FractionBits;

    /// <summary>One more than the highest position of a range.</summary>
    public static int Count { get; } = PositionOf(long.MaxValue) + 1;

    public static int PositionOf(long bandwidth)
    {
        var droppedBits = Math.Max(0, BitOperations.Log2((ulong)bandwidth) - FractionBits);
        return (droppedBits * RangesPerDoubling) + (int)(bandwidth >> droppedBits);
    }

    public static long StartOf(int position)
    {
        var droppedBits = Math.Max(0, (position / RangesPerDoubling) - 1);
        return (long)(position - (droppedBits * RangesPerDoubling)) << droppedBits;
    }
}
