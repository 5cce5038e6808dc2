namespace AdmissionControl.Formats;

/// <summary>An attribute of a node or an edge.</summary>
/// <param name="Text">Null if the value is a list, a map or nothing.</param>
internal readonly record struct NamedText(string Name, string? Text)
{
    /// <summary>Takes the attributes from the children of a GML or JSON element, which may be absent.</summary>
    public static IEnumerable<NamedText> FromChildren(Field? element) =>
        element?.Children.Select(child => new NamedText(child.Name, child.Text)) ?? [];
}
