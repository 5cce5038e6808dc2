namespace AdmissionControl.Formats;

/// <summary>Reads capacities, sizes and traffic. Each is a number in the model's unit, or a speed if that unit is one.</summary>
/// <param name="unit">The model's unit, if it names one.</param>
internal sealed class AmountReader(string? unit)
{
    /// <summary>Reads a whole number of units. A speed that is no whole number of them is an error, and is never rounded.</summary>
    public long? ReadUnits(Field field, long min)
    {
        if (!HoldsSpeed(field))
        {
            return field.ReadInteger(min);
        }

        if (ReadSpeed(field) is not { } units)
        {
            return null;
        }

        if (!decimal.IsInteger(units) || units < min || units > long.MaxValue)
        {
            field.AddError($"{Describe(field, units)}, but it must be a whole number from {min} to {long.MaxValue}");
            return null;
        }

        return (long)units;
    }

    /// <summary>Reads an amount that need not be whole.</summary>
    public double? ReadTraffic(Field field)
    {
        if (!HoldsSpeed(field))
        {
            return field.ReadAmount();
        }

        var units = ReadSpeed(field);
        if (units > (decimal)FileLimits.MaxNumber)
        {
            field.AddError($"{Describe(field, units.Value)}, but it must be at most 1e18");
            return null;
        }

        return (double?)units;
    }

    private static bool HoldsSpeed(Field field) => field.Text is { } text && SpeedUnits.IsSpeed(text);

    private decimal? ReadSpeed(Field field)
    {
        var speed = SafeText.Quote(field.Text!);
        if (unit is null)
        {
            field.AddError($"expected a whole number, but found {speed}; a speed needs \"version: 2\" and a unit: add \"unit: Mbit/s\"");
            return null;
        }

        if (!SpeedUnits.IsUnitOfSpeed(unit))
        {
            field.AddError($"{speed} is a speed, but the model's unit, {SafeText.Quote(unit)}, is not one such as Mbit/s");
            return null;
        }

        var units = SpeedUnits.Convert(field.Text!, unit);
        if (units is null)
        {
            field.AddError($"{speed} is too large");
            return null;
        }

        field.WarnIfMisleading($"{units:G29} {unit}");
        if (SpeedUnits.Parse(field.Text!) is { IsUpperBound: true })
        {
            field.AddWarning($"{speed} is only an upper bound, and is read as {units:G29} {unit}");
        }

        return units;
    }

    private string Describe(Field field, decimal units) => $"{SafeText.Quote(field.Text!)} is {units:G29} {unit}";
}
