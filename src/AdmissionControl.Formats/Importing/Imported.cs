using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>The result of an import.</summary>
/// <param name="Report">Lines that say where each part of the model came from, and then what was merged, assumed or dropped.</param>
public sealed record Imported(Model Model, IReadOnlyList<string> Report);
