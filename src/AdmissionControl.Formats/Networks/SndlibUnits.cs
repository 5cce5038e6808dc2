namespace AdmissionControl.Formats;

/// <summary>Turns the numbers of an SNDlib file into speeds, in the same way for the native format and for XML.</summary>
internal static class SndlibUnits
{
    /// <summary>Returns the size in Mbit/s of a unit such as MBITPERSEC. For an unknown unit, it warns and returns null.</summary>
    public static double? ReadUnit(string name, int line, FaultList faults)
    {
        var heading = Heading.Parse(name);
        if (heading is { Name: "", Unit.Kind: UnitKind.Bits })
        {
            return (double)(heading.Unit.BitsPerSecond / SpeedUnit.BitsPerMegabit);
        }

        faults.AddWarning(line, "unit", $"{SafeText.Quote(name)} is not a unit of bits a second, so numbers are taken as they are");
        return null;
    }

    public static Speed ToSpeed(double number, double? unit) => new(number * (unit ?? 1), HasUnit: unit is not null);

    /// <summary>
    /// Returns null for a link with nothing installed. SNDlib poses problems of network design, so such a link's capacity is yet to be
    /// chosen, and is not zero.
    /// </summary>
    public static Amount? ToCapacity(double installedCapacity, double? unit)
    {
        if (installedCapacity > 0)
        {
            return Amount.From(ToSpeed(installedCapacity, unit));
        }

        return null;
    }
}
