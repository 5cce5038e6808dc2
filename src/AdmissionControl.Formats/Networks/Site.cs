namespace AdmissionControl.Formats;

/// <summary>A node of a network. The code calls it a site, because <see cref="Node"/> is a value in a parsed file.</summary>
/// <param name="Id">What the file's links and demands call it.</param>
/// <param name="X">The longitude, or a coordinate on a plane.</param>
/// <param name="Y">The latitude, or a coordinate on a plane.</param>
/// <param name="IsJunction">Whether it is only a point where lines meet on a map, with no traffic of its own.</param>
internal sealed record Site(int Line, string Id, string? Label = null, double? X = null, double? Y = null, bool IsJunction = false)
{
    public CoordinateKind CoordinateKind { get; init; }
}
