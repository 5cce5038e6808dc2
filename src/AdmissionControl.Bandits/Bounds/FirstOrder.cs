namespace AdmissionControl.Bandits;

/// <summary>The solution of the first-order <see cref="Relaxation"/>.</summary>
/// <param name="Value">An upper bound on what any policy earns.</param>
/// <param name="Priorities">The priorities of the primal-dual heuristic, by competitor and then by state.</param>
public sealed record FirstOrder(double Value, double[][] Priorities);
