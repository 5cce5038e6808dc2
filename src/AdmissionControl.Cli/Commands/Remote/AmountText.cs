using System.Globalization;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Reads an amount on the command line: a number in the serving model's unit, or a speed that is converted to that unit.</summary>
internal static class AmountText
{
    public static string DescribeExpected(long min) => $"a whole number from {min}, or a speed such as 2.5G";

    /// <summary>A speed such as 10.000M may mean two things, and "up to 10G" is no one amount.</summary>
    public static bool IsValid(string text, long min) =>
        ParseUnits(text) >= min || (SpeedUnits.Parse(text) is { IsUpperBound: false } && !NumberMarks.LooksGrouped(text));

    /// <summary>A speed that is no whole number of units is an error, and is never rounded.</summary>
    /// <param name="name">The flag or argument, for messages.</param>
    public static async Task<long> ToUnitsAsync(string name, string text, long min, ServerConnection server)
    {
        if (ParseUnits(text) is { } units)
        {
            return units;
        }

        // Every role may call GetStatus, so this needs no more rights than the request itself.
        var status = await server.GetStatusAsync();
        return ConvertSpeed($"{name}: {SafeText.Quote(text)}", text, status.Unit, min);
    }

    private static long? ParseUnits(string text) =>
        long.TryParse(Numbers.RemoveUnderscores(text), NumberStyles.Integer, CultureInfo.InvariantCulture, out var units) ? units : null;

    private static long ConvertSpeed(string given, string speed, string unit, long min)
    {
        if (unit.Length == 0)
        {
            throw CommandException.BadInput($"{given} is a speed, but the serving model has no unit; give a whole number of its units");
        }

        if (!SpeedUnits.IsUnitOfSpeed(unit))
        {
            throw CommandException.BadInput($"{given} is a speed, but the serving model's unit is {SafeText.Quote(unit)}");
        }

        if (SpeedUnits.Convert(speed, unit) is not { } units || units > long.MaxValue)
        {
            throw CommandException.BadInput($"{given} is too large");
        }

        if (!decimal.IsInteger(units) || units < min)
        {
            throw CommandException.BadInput($"{given} is {units:G29} {SafeText.Escape(unit)}, but it must be a whole number from {min}");
        }

        return (long)units;
    }
}
