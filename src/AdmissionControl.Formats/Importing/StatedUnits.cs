namespace AdmissionControl.Formats;

/// <summary>Gives the user's unit to the bare numbers of formats that have no columns, such as SNDlib.</summary>
internal static class StatedUnits
{
    public static void ApplyToLinks(List<Link> links, TableOptions options, FaultList faults)
    {
        if (options.FindSpeedUnit(ColumnRole.Capacity) is not { } unit)
        {
            return;
        }

        for (var index = 0; index < links.Count; index++)
        {
            if (links[index].Capacity is { HasUnit: false } bare)
            {
                links[index] = links[index] with { Capacity = Convert(bare, unit, links[index].Line, faults) };
            }
        }
    }

    public static void ApplyToDemands(List<Demand> demands, TableOptions options, FaultList faults)
    {
        if (options.FindSpeedUnit(ColumnRole.Demand) is not { } unit)
        {
            return;
        }

        for (var index = 0; index < demands.Count; index++)
        {
            if (demands[index] is { Traffic.HasUnit: false } bare)
            {
                demands[index] = bare with { Traffic = Convert(Amount.From(bare.Traffic), unit, bare.Line, faults).ToSpeed() };
            }
        }
    }

    private static Amount Convert(Amount bare, SpeedUnit unit, int line, FaultList faults)
    {
        if (Amount.From(bare.Value, unit) is { } converted)
        {
            return converted;
        }

        faults.AddError(line, key: "", $"{bare.Value} {unit.Text} passes the limit of 1e18 Mbit/s");
        return bare;
    }
}
