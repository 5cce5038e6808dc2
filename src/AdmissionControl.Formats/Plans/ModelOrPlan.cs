using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>The content of a file that may be either a model or a plan.</summary>
/// <param name="Model">The model, which for a plan is the one inside it.</param>
/// <param name="Plan">The plan, or null if the file is a model.</param>
public sealed record ModelOrPlan(Model Model, Plan? Plan);
