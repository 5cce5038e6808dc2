namespace AdmissionControl.Formats;

/// <summary>The speeds of the named lines of SONET, SDH, PDH and OTN, in bit/s.</summary>
internal static class LineRates
{
    private const decimal Oc1 = 51_840_000;

    private static readonly int[] OpticalLevels = [1, 3, 12, 24, 48, 192, 768];

    private static readonly Dictionary<string, decimal> Carriers = new(StringComparer.OrdinalIgnoreCase)
    {
        ["DS0"] = 64_000,
        ["T1"] = 1_544_000,
        ["DS1"] = 1_544_000,
        ["T2"] = 6_312_000,
        ["DS2"] = 6_312_000,
        ["T3"] = 44_736_000,
        ["DS3"] = 44_736_000,
        ["E1"] = 2_048_000,
        ["E2"] = 8_448_000,
        ["E3"] = 34_368_000,
        ["E4"] = 139_264_000,
    };

    // An OTN line is some 7% faster than what it carries, for its error correction. Only the client's nominal speed can be booked.
    private static readonly Dictionary<string, decimal> OtnClients = new(StringComparer.OrdinalIgnoreCase)
    {
        ["0"] = 1_000_000_000,
        ["1"] = 48 * Oc1,
        ["2"] = 10_000_000_000,
        ["2e"] = 10_000_000_000,
        ["3"] = 40_000_000_000,
        ["4"] = 100_000_000_000,
    };

    /// <summary>Returns the speed of a line such as OC-192, STM-16, E1 or OTU4, or null if there is no such line.</summary>
    /// <param name="family">The letters of its name, such as OC.</param>
    /// <param name="level">What follows them, such as 192.</param>
    public static decimal? Find(string family, string level) => family.ToUpperInvariant() switch
    {
        "OC" or "STS" => Numbers.ParseDecimal(level) * Oc1,
        "STM" when level == "0" => Oc1,
        "STM" => Numbers.ParseDecimal(level) * 3 * Oc1,
        "OTUC" or "ODUC" => Numbers.ParseDecimal(level) * OtnClients["4"],
        "OTU" or "ODU" => Find(OtnClients, level),
        _ => Find(Carriers, family + level),
    };

    /// <summary>Whether a speed is that of a SONET, SDH or PDH line, to the four digits that people write, as in 2.488 Gbit/s.</summary>
    public static bool IsKnown(decimal bitsPerSecond) =>
        Carriers.Values
            .Concat(OpticalLevels.Select(level => level * Oc1))
            .Any(rate => rate > Carriers["DS0"] && Math.Abs(rate - bitsPerSecond) <= Math.Min(rate / 5000, 500_000));

    private static decimal? Find(Dictionary<string, decimal> rates, string name) => rates.TryGetValue(name, out var rate) ? rate : null;
}
