using System.CommandLine;
using System.Globalization;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary><c>--bandwidth</c>, which is a number in the serving model's unit, or a speed that is converted to that unit.</summary>
internal sealed class BandwidthOption
{
    public Option<string?> Option { get; } = Options.Custom(
        "--bandwidth",
        "AMOUNT",
        "A whole number in the model's unit, or a speed such as 2.5G.",
        expected: "a whole number from 1, or a speed such as 2.5G",
        text => ParseUnits(text) is not null || SpeedUnits.IsSpeed(text) ? text : null);

    /// <summary>A speed that is no whole number of units is an error, and is never rounded.</summary>
    public async Task<long> GetUnitsAsync(ParseResult parsed, ServerConnection server)
    {
        var text = parsed.GetValue(Option)!;
        if (ParseUnits(text) is { } units)
        {
            return units;
        }

        // Every role may call GetStatus, so this needs no more rights than the request itself.
        var status = await server.GetStatusAsync();
        return ConvertSpeed(text, status.Unit);
    }

    private static long? ParseUnits(string text)
    {
        var isNumber = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var units);
        return isNumber && units >= 1 ? units : null;
    }

    private static long ConvertSpeed(string speed, string unit)
    {
        var given = $"--bandwidth: {SafeText.Quote(speed)}";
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

        if (!decimal.IsInteger(units) || units < 1)
        {
            throw CommandException.BadInput($"{given} is {units:G29} {SafeText.Escape(unit)}, but it must be a whole number from 1");
        }

        return (long)units;
    }
}
