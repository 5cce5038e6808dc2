namespace AdmissionControl.Formats;

/// <summary>Converts a speed such as 2.5G or 4 x 10GE into a model's unit, exactly. The whole text must be one speed.</summary>
internal static class SpeedUnits
{
    /// <summary>Whether the text is one speed and nothing else.</summary>
    public static bool IsSpeed(string text) => Parse(text) is not null;

    /// <summary>Whether a model's unit is one of speed, such as Mbit/s, and not something else, such as cores.</summary>
    public static bool IsUnitOfSpeed(string? unit) => BitsPerSecondOf(unit) is not null;

    /// <summary>Returns how many of <paramref name="unit"/> a speed is, or null if either is not what it should be.</summary>
    public static decimal? Convert(string speed, string? unit)
    {
        if (Parse(speed) is not { BitsPerSecond: < decimal.MaxValue } reading)
        {
            return null;
        }

        return reading.BitsPerSecond / BitsPerSecondOf(unit);
    }

    /// <summary>Returns the size of a model's unit, or null if it is not a unit of bits per second.</summary>
    public static decimal? BitsPerSecondOf(string? unit) =>
        SpeedUnit.Parse(unit ?? "") is { Kind: UnitKind.Bits } parsed ? parsed.BitsPerSecond : null;

    /// <summary>Returns null unless the text is one speed and nothing else.</summary>
    public static SpeedReading? Parse(string text)
    {
        // Nearly every amount in a large plan is a plain number, which needs no search.
        if (!text.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return null;
        }

        return SpeedParser.Parse(Numbers.RemoveUnderscores(text)) is { IsExact: true } reading ? reading : null;
    }
}
