namespace AdmissionControl.Planning;

/// <summary>How one method did in a <see cref="Comparison"/>.</summary>
/// <param name="GainOverFirstFit">The method's revenue per second, less that of first-fit on the same arrivals.</param>
public sealed record MethodOutcome(string Method, Policy Policy, SimulationResult Result, Estimate GainOverFirstFit);
