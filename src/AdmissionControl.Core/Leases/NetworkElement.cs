namespace AdmissionControl.Core;

/// <summary>A link or a node, by name: something that can be down.</summary>
internal readonly record struct NetworkElement(ElementKind Kind, string Name)
{
    public static NetworkElement Link(string name) => new(ElementKind.Link, name);

    public static NetworkElement Node(string name) => new(ElementKind.Node, name);

    /// <summary>Whether this is the link, or one of its ends.</summary>
    public bool Touches(string link, string from, string to) => Kind == ElementKind.Link ? Name == link : Name == from || Name == to;
}

internal enum ElementKind
{
    Link,
    Node,
}
