using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>The result of an import.</summary>
/// <param name="Report">Lines that say where each part of the model came from, and then what was merged, assumed or dropped.</param>
public sealed record Imported(Model Model, IReadOnlyList<string> Report)
{
    /// <summary>The same lines for a terminal, with amounts such as "2.49 Gbit/s". <see cref="Report"/> keeps them exact.</summary>
    internal IReadOnlyList<string> ReadableReport { get; init; } = Report;
}
