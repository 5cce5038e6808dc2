namespace AdmissionControl.Formats;

/// <summary>An error after which the rest of the file cannot be understood. It is caught and reported as a <see cref="Fault"/>.</summary>
internal sealed class SyntaxException(int line, string message) : Exception(message)
{
    /// <summary>The line of the error, or 0 if it concerns the whole file.</summary>
    public int Line { get; } = line;
}
