using System.Globalization;

namespace AdmissionControl.Core;

/// <summary>Writes a share as a percentage. It reads 0% or 100% only if it is; one that is close reads "&lt;1%" or "&gt;99%".</summary>
internal static class Percentage
{
    // A computed share that is this close to 1 differs from it only by the rounding of doubles.
    private const double Tolerance = 1e-12;

    // A decimal holds any share up to this.
    private const double MaxShare = 1e24;

    /// <summary>Formats how full a capacity is, in whole percent. It is empty for a capacity of zero.</summary>
    public static string Format(long used, long capacity) => capacity == 0 ? "" : FormatPercent(100m * used / capacity, decimals: 0);

    public static string Format(double share, int decimals) =>
        Math.Abs(share) < MaxShare ? FormatPercent(ToPercent(share), decimals) : $"{ReadableNumber.Format(100 * share)}%";

    /// <summary>Whether so many decimals would round a share to 0% or 100% that is neither.</summary>
    public static bool RoundsToAnEnd(double share, int decimals) => Math.Abs(share) < MaxShare && RoundsToAnEnd(ToPercent(share), decimals);

    private static decimal ToPercent(double share) => Math.Abs(share - 1) < Tolerance ? 100 : 100 * (decimal)share;

    private static bool RoundsToAnEnd(decimal percent, int decimals)
    {
        var rounded = ReadableNumber.RoundToDecimals(percent, decimals);
        return rounded is 0 or 100 && rounded != percent;
    }

    private static string FormatPercent(decimal percent, int decimals)
    {
        if (!RoundsToAnEnd(percent, decimals))
        {
            var rounded = ReadableNumber.RoundToDecimals(percent, decimals);
            return $"{rounded.ToString($"N{decimals}", CultureInfo.InvariantCulture)}%";
        }

        var step = (decimal)Math.Pow(10, -decimals);
        return percent switch
        {
            < 0 => $">-{step}%",
            < 1 => $"<{step}%",
            < 100 => $">{100 - step}%",
            _ => ">100%",
        };
    }
}
