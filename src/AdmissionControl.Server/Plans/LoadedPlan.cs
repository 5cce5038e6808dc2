using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Server;

/// <summary>A valid plan, and the file that it was read from.</summary>
public sealed record LoadedPlan(Plan Plan, SourceFile File);
