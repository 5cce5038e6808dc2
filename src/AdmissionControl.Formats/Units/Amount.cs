namespace AdmissionControl.Formats;

/// <summary>A capacity or an amount of traffic from a file, exactly. A <see cref="Speed"/> would round a long number.</summary>
/// <param name="Value">In Mbit/s if it has a unit, and otherwise the number as it was given.</param>
/// <param name="HasUnit">Whether the input stated a unit.</param>
internal sealed record Amount(decimal Value, bool HasUnit)
{
    public const decimal MaxValue = (decimal)FileLimits.MaxNumber;

    /// <summary>The text that the speed was found in, or null if it was a plain number. The import report shows it.</summary>
    public string? SourceText { get; init; }

    /// <summary>What the parser found in <see cref="SourceText"/>.</summary>
    public SpeedReading? Reading { get; init; }

    public static Amount From(Speed speed) => new(decimal.CreateSaturating(speed.Value), speed.HasUnit);

    /// <summary>Returns null if the speed is out of range.</summary>
    public static Amount? From(SpeedReading reading, string sourceText)
    {
        var megabits = reading.BitsPerSecond / SpeedUnit.BitsPerMegabit;
        return megabits > MaxValue ? null : new Amount(megabits, HasUnit: true) { SourceText = sourceText, Reading = reading };
    }

    /// <summary>Returns null if the number is negative or out of range.</summary>
    /// <param name="unit">The unit that the number is in, if that is known.</param>
    public static Amount? From(decimal number, SpeedUnit? unit)
    {
        var megabitsOfEach = unit?.BitsPerSecond / SpeedUnit.BitsPerMegabit ?? 1;
        if (number < 0 || number > MaxValue / megabitsOfEach)
        {
            return null;
        }

        return new Amount(number * megabitsOfEach, HasUnit: unit is not null);
    }

    public Speed ToSpeed() => new((double)Value, HasUnit);
}
