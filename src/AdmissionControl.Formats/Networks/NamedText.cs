namespace AdmissionControl.Formats;

/// <summary>An attribute of a node or an edge.</summary>
/// <param name="Text">Null if the value is a list, a map or nothing.</param>
internal readonly record struct NamedText(string Name, string? Text)
{
    // Some tools keep an element's attributes one level down.
    private static readonly string[] Containers = ["attributes", "properties", "data"];

    /// <summary>Takes the attributes from the children of a GML or JSON element, which may be absent.</summary>
    public static IEnumerable<NamedText> FromChildren(Field? element) =>
        element?.Children.Select(child => new NamedText(child.Name, child.Text)) ?? [];

    /// <summary>
    /// Takes the attributes of an edge, with those that are nested, such as <c>"speed": {"value": 10, "unit": "Gbps"}</c>.
    /// </summary>
    public static IEnumerable<NamedText> FromEdge(Field edge)
    {
        var nested = Containers.SelectMany(name => edge.Find(name)?.Children ?? []);
        return edge.Children.Concat(nested).Select(child => new NamedText(child.Name, child.Text ?? ReadValueWithUnit(child)));
    }

    /// <summary>Takes what a graph says of its units, such as <c>"capacity_unit": "Gbps"</c>, as the titles of its edges.</summary>
    public static IEnumerable<Cell> FindUnitsOf(Field? graph) =>
        from child in graph?.Children ?? []
        where child.Name.Contains("unit", StringComparison.OrdinalIgnoreCase) && child.Text is not null
        select new Cell(child.Line, $"{child.Name}: {child.Text}");

    private static string? ReadValueWithUnit(Field field)
    {
        var unit = field.Find("unit") ?? field.Find("units");
        return field.Find("value")?.Text is { } value ? $"{value} {unit?.Text}" : null;
    }
}
