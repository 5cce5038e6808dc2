namespace AdmissionControl.Core;

/// <summary>A link or a node, by name: something that can be down.</summary>
internal readonly record struct NetworkElement(ElementKind Kind, string Name)
{
    public static NetworkElement Link(string name) => new(ElementKind.Link, name);

    public static NetworkElement Node(string name) => new(ElementKind.Node, name);

    /// <summary>Whether this is the link, or one of its ends.</summary>
    public bool Touches(PoolEnds ends) => Kind == ElementKind.Link ? Name == ends.Link : Name == ends.From || Name == ends.To;
}

internal enum ElementKind
{
    Link,
    Node,
}
