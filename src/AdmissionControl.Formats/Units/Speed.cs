namespace AdmissionControl.Formats;

/// <summary>The capacity of a link, or the traffic of a demand.</summary>
/// <param name="Value">The speed in Mbit/s if it has a unit, and otherwise the number as it was given.</param>
/// <param name="HasUnit">Whether the input stated a unit.</param>
public readonly record struct Speed(double Value, bool HasUnit)
{
    /// <summary>Describes the accepted forms, for use after "expected" in an error message.</summary>
    public const string Expected = "a number, or a speed such as 2.5 Gbps or OC-192";

    /// <summary>Parses a number, or text that names one or more speeds, of which it takes the lowest. Returns null for all else.</summary>
    /// <param name="unit">The size in Mbit/s of the unit that a plain number is in, if that is known.</param>
    public static Speed? Parse(string text, double? unit = null)
    {
        if (Numbers.Parse(Numbers.RemoveUnderscores(text)) is { } number)
        {
            return CreateIfInRange(number * (unit ?? 1), hasUnit: unit is not null);
        }

        if (SpeedParser.Parse(text) is not { } reading)
        {
            return null;
        }

        return CreateIfInRange((double)(reading.BitsPerSecond / SpeedUnit.BitsPerMegabit), hasUnit: true);
    }

    private static Speed? CreateIfInRange(double value, bool hasUnit)
    {
        if (value is >= 0 and <= FileLimits.MaxNumber)
        {
            return new Speed(value, hasUnit);
        }

        return null;
    }
}
