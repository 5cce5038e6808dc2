namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Gives the edges of a graph their attributes, in one of the ways that tools name and write them.</summary>
internal sealed class EdgeAttributes(Random random)
{
    private readonly (string Name, decimal? Unit) _capacity = random.Pick<(string, decimal?)>(
        ("capacity", null), ("bandwidth", null), ("speed", null), ("LinkLabel", null), ("label", null), ("capacity_gbps", 1e9m),
        ("bandwidthMbps", 1e6m), ("bw_kbps", 1e3m), ("LinkSpeedRaw", 1m), ("ifHighSpeed", 1e6m));

    private readonly string _decoy = random.Pick("used_bandwidth", "utilization", "residual_bandwidth", "traffic_mbps", "weight");

    public string[] Names => [_capacity.Name, _decoy, "status"];

    /// <summary>Returns each attribute's name, and its value as a string or a decimal.</summary>
    public (string Name, object Value)[] Of(DrawnLink link)
    {
        object capacity = _capacity.Unit is { } size ? link.BitsPerSecond / size : WriteWithUnit(link.BitsPerSecond);
        return random.Shuffled(Names.Zip([capacity, (decimal)random.Next(1, 90), link.DrawStatus(random)]));
    }

    private string WriteWithUnit(decimal bitsPerSecond)
    {
        var unit = WrittenUnit.Draw(random);
        return $"{NumberStyle.Plain.Write(bitsPerSecond / unit.BitsPerSecond)} {unit.Text}";
    }
}
