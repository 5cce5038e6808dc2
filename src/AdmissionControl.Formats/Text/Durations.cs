namespace AdmissionControl.Formats;

/// <summary>Parses lengths of time as files and commands write them: a number of seconds, or a number and a unit.</summary>
public static class Durations
{
    /// <summary>Describes the accepted forms, for use after "expected" in an error message.</summary>
    public const string Expected = "a time such as 90, 250ms, 90s, 5m, 2h or 1d";

    private const double MillisecondsPerSecond = 1000;

    // "ms" comes before "s", which it also ends in.
    private static readonly (string Suffix, double Milliseconds)[] Units =
        [("ms", 1), ("s", 1000), ("m", 60_000), ("h", 3_600_000), ("d", 86_400_000)];

    /// <summary>Accepts any finite number, so the caller must check the sign and the range.</summary>
    public static bool TryParseSeconds(string text, out double seconds)
    {
        seconds = ParseSeconds(text.AsSpan().Trim()) ?? double.NaN;
        return !double.IsNaN(seconds);
    }

    private static double? ParseSeconds(ReadOnlySpan<char> text)
    {
        foreach (var (suffix, milliseconds) in Units)
        {
            if (!text.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
            {
                continue;
            }

            var count = Numbers.Parse(text[..^suffix.Length]);
            if (milliseconds < MillisecondsPerSecond)
            {
                // Multiplying by 0.001 would add a rounding error, because that number is not exact in binary.
                return count / MillisecondsPerSecond;
            }

            return count * (milliseconds / MillisecondsPerSecond);
        }

        return Numbers.Parse(text);
    }
}
