namespace AdmissionControl.Formats;

/// <summary>The latency of a link, as a file gives it.</summary>
/// <param name="Heading">The name of the attribute or column, as the file spells it.</param>
/// <param name="Seconds">Null if the value is not a time. That is an error only for an import that uses latencies.</param>
/// <param name="HasUnit">Whether the unit is stated. If not, it is the millisecond.</param>
/// <param name="Problem">The message for that error.</param>
internal sealed record LatencyAttribute(string Heading, double? Seconds, bool HasUnit, string Problem);
