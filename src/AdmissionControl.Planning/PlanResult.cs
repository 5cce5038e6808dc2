using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>A plan, with the remarks of the method that computed it.</summary>
/// <param name="Notes">Lines to show to the user, such as whether the method converged.</param>
public sealed record PlanResult(Plan Plan, IReadOnlyList<string> Notes);
