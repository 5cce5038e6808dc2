namespace AdmissionControl.Formats;

/// <summary>How the demands of one pair of nodes at different times become one demand.</summary>
internal enum SeriesRule
{
    Mean,
    Peak,

    /// <summary>The rows are separate demands, and their times mean something else, such as when each was ordered.</summary>
    Sum,
}
