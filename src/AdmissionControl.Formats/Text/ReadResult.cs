namespace AdmissionControl.Formats;

/// <summary>The outcome of reading a file.</summary>
/// <param name="Value">The content, or null if the file has errors.</param>
/// <param name="Faults">The errors and warnings, in file order.</param>
public sealed record ReadResult<T>(T? Value, IReadOnlyList<Fault> Faults)
    where T : class;
