namespace AdmissionControl.Formats;

/// <summary>The service classes that an import assumes if the user gives none.</summary>
internal static class DefaultClasses
{
    private const int SmallestConnectionsPerMedianLink = 400;

    /// <summary>
    /// Sizes three classes to the network. Its median link holds some hundreds of connections of the smallest class, and its smallest link
    /// holds at least one.
    /// </summary>
    public static List<ServiceClass> Create(IEnumerable<long> capacities)
    {
        List<long> sorted = [.. capacities.Order()];
        var median = sorted[sorted.Count / 2];
        var maxBandwidth = Math.Min(median / SmallestConnectionsPerMedianLink, sorted[0]);
        var bandwidth = RoundDownToOneTwoOrFive(Math.Max(1, maxBandwidth));
        return
        [
            new ServiceClass("gold", Bandwidth: 5 * bandwidth, HoldingSeconds: 30, Price: 12, Share: 0.2),
            new ServiceClass("video", Bandwidth: 10 * bandwidth, HoldingSeconds: 120, Price: 36, Share: 0.3),
            new ServiceClass("bulk", Bandwidth: bandwidth, HoldingSeconds: 60, Price: 1.2, Share: 0.5),
        ];
    }

    /// <summary>Rounds down to 1, 2 or 5 times a power of ten.</summary>
    private static long RoundDownToOneTwoOrFive(long value)
    {
        var digitCount = $"{value}".Length;
        var powerOfTen = (long)Math.Pow(10, digitCount - 1);
        var leadingDigit = value / powerOfTen;
        return leadingDigit switch
        {
            >= 5 => 5 * powerOfTen,
            >= 2 => 2 * powerOfTen,
            _ => powerOfTen,
        };
    }
}
