namespace AdmissionControl.Formats;

/// <summary>Which way an edge of a graph runs.</summary>
internal enum EdgeDirection
{
    Both,

    /// <summary>From its source to its target.</summary>
    Forward,

    /// <summary>From its target to its source, as when a drawing has its only arrowhead at the source.</summary>
    Backward,
}
