namespace AdmissionControl.Formats;

/// <summary>What an import measures when it looks for the shortest paths.</summary>
public enum PathLength
{
    /// <summary>The number of links.</summary>
    Hops,

    /// <summary>The sum of the links' routing costs.</summary>
    Metric,

    /// <summary>The sum of the links' lengths, as the file gives them or as the coordinates of their nodes imply.</summary>
    Distance,
}
