namespace AdmissionControl.Formats;

/// <summary>
/// Makes a site from the attributes of a node. Tools name the same value differently; of several names, the first is preferred.
/// </summary>
internal static class SiteAttributes
{
    public static Site Read(int line, string id, IEnumerable<NamedText> attributes)
    {
        Dictionary<string, string> values = [];
        foreach (var (name, text) in attributes)
        {
            var trimmed = text?.Trim() ?? "";
            if (!Placeholders.IsNoName(trimmed))
            {
                values.TryAdd(Heading.Normalize(name), trimmed);
            }
        }

        var longitude = FindNumber("LONGITUDE", "LON", "LNG");
        var latitude = FindNumber("LATITUDE", "LAT");
        var site = new Site(
            line,
            id,
            Label: values.GetValueOrDefault("LABEL") ?? values.GetValueOrDefault("NAME"),
            X: longitude ?? FindNumber("X"),
            Y: latitude ?? FindNumber("Y"),
            IsJunction: values.GetValueOrDefault("HYPEREDGE") == "1");
        if (longitude is null || latitude is null)
        {
            return site;
        }

        return site with { CoordinateKind = CoordinateKind.Degrees };

        double? FindNumber(params string[] names) =>
            names.Select(name => Numbers.Parse(values.GetValueOrDefault(name))).FirstOrDefault(number => number is not null);
    }
}
