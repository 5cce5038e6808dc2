namespace AdmissionControl.Formats;

/// <summary>A link of the file, or one direction of it, with the numbers of the sites that it joins.</summary>
internal readonly record struct ResolvedLink(SitePair Ends, Link Link)
{
    // A capacity is rounded to this many decimals before it is rounded down, so that a rounding error does not cost a unit.
    private const int CapacityDecimals = 6;

    /// <summary>Rounds a capacity down to whole units.</summary>
    public static long RoundCapacity(double capacity) => long.CreateSaturating(Math.Round(capacity, CapacityDecimals));

    /// <summary>Returns the link's own capacity, or else the one that <c>--capacity</c> assumes.</summary>
    public double GetCapacity(ImportOptions options) => Link.Capacity?.Value ?? options.Capacity?.Value ?? 0;
}
