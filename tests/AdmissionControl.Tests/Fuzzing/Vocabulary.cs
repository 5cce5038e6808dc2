namespace AdmissionControl.Tests.Fuzzing;

/// <summary>Text that means something to the parsers, so that random input gets past their first checks.</summary>
internal static class Vocabulary
{
    public static readonly string[] Numbers =
    [
        "0", "1", "2", "10", "100", "000", "1.000", "2,488", "1.544", "1,5", "10 000", "1'000", "1.000,5", "1_000", ".5", "1e3", "1E1", "e",
        "1e18", "1e19", "1e28", "1e99", "1e308", "1e-28", "1e-99", "999999", "9223372036854775807", "99999999999999999999", "0x1.fp999",
        "79228162514264337593543950335", "0.0000000000000000000000000001", "\u0663", "\uff11", "NaN", "Infinity", "-", "+", ".", ",", " ",
    ];

    public static readonly string[] Speeds =
    [
        "G", "M", "k", "T", "Ki", "b", "B", "bit", "bytes", "ps", "/s", " per ", "month", "Gbps", "Mbit/s", "Tbps", "bps", "MB/s", "GB",
        "10G", "GE", "FE", "GigE", "BASE-T", "ten", "OC-", "STM", "OTU", "OTUC", "DS", "E1", "T3", "x", "\u00d7", "*", " + ", "/", "<",
        "up to ", "%", "(", ")", "999999x", " ", "\u00a0",
    ];

    public static readonly string[] Times =
    [
        "ms", "s", "m", "h", "d", "w", "\u00b5s", " min", " days, ", "P", "PT", "T", "Z", ":", "00", "01", "12", "24", "31", "59", "60",
        "2030-01-31", "0000-01-01", "0001-01-01", "9999-12-31", "02/03/2030", "29.02.2031", "20300131", "Jan", "Mon, ", "T12:00:00",
        " 24:00", "1:30:00", "+01:00", "-14", " PM", " UTC", "1900000000000", "/", " ",
    ];

    public static readonly string[] Words =
    [
        "source", "target", "A", "Z", " End", "capacity", "Bandwidth", "speed", "used ", "unit", "status", "planned", "active", "Total",
        "demand", "time", "latency", "length", "km", "label", "LinkSpeedRaw", "Commit Rate", " (Gbps)", "_mbps", " in ", "x1000", "n/a",
        "NA", "#", "//", "<<", "*link", "true", "null", "[]", "{}", "\"\"", "\t", "|", ",", "\n",
    ];

    public static readonly string[] Letters =
    [
        "a", "o", "\u00f6", "\u0308", "\u0327", "\u0410", "\u03a3", "\u0130", "\u00df", "\ufb01", "\ufdfa", "\u1100", "\u1161", "\u200b",
        "\u202e", "\u00ad", "\u2003", "\u3000", "\u2212", "\ud83d", "\ude00", "\ufffe", "\uffff", "\u00a8", "\0", " ", ".",
    ];

    public static readonly string[] All = [.. Numbers, .. Speeds, .. Times, .. Words, .. Letters];

    /// <summary>Joins a few tokens, and now and then many.</summary>
    public static string DrawText(Random random, string[] tokens) =>
        string.Concat(random.GetItems(tokens, random.Next(1, random.Pick(4, 4, 8, 60))));
}
