namespace AdmissionControl.Core;

/// <summary>Why the pools that a request gives are not a path.</summary>
/// <param name="Index">The position among those pools of the one at fault.</param>
/// <param name="Node">The node that the kind of fault speaks of. It is empty for an unknown pool.</param>
internal sealed record PathFault(PathFaultKind Kind, int Index, string Node = "");

internal enum PathFaultKind
{
    /// <summary>The model has no such pool, or the pool has no ends.</summary>
    UnknownPool,

    /// <summary>The pool does not leave the node, which is the source or the end of the pool before it.</summary>
    Gap,

    /// <summary>The pool comes back to a node that the path has passed.</summary>
    Loop,

    /// <summary>The last pool reaches the node, which is not the target.</summary>
    WrongTarget,

    /// <summary>The path starts or ends at a node that the request avoids.</summary>
    AvoidedEnd,
}
