namespace AdmissionControl.Bandits;

/// <summary>Upper bounds on what any policy earns in a contest. Each is null if the contest is too large to compute it.</summary>
/// <param name="FirstOrder">The value of the first-order <see cref="Relaxation"/>, which is the loosest bound.</param>
/// <param name="SecondOrder">The value of the second-order <see cref="Relaxation"/>.</param>
/// <param name="Optimum">The value of the best policy.</param>
public sealed record Bounds(double? FirstOrder, double? SecondOrder, double? Optimum);
