namespace AdmissionControl.Formats;

/// <summary>A link of the file, or one direction of it, with the numbers of the sites that it joins.</summary>
internal readonly record struct ResolvedLink(SitePair Ends, Link Link)
{
    /// <summary>Returns the link's own capacity, or else the one that <c>--capacity</c> assumes, in Mbit/s or as it was given.</summary>
    public decimal GetCapacity(ImportOptions options) =>
        Link.Capacity?.Value ?? Math.Clamp(decimal.CreateSaturating(options.Capacity?.Value ?? 0), 0, Amount.MaxValue);
}
