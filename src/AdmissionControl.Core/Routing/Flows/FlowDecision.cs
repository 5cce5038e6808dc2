namespace AdmissionControl.Core;

/// <summary>The answer of the <see cref="FlowRouter"/> to one request.</summary>
/// <param name="Paths">
/// The paths to take if the request was admitted, those whose price was too high if it was kept for others, and some that an idle network
/// would have room on if it was full. It is null if there was no path.
/// </param>
internal readonly record struct FlowDecision(RouteDecision Decision, FlowPaths? Paths);
