namespace AdmissionControl.Bandits;

/// <summary>What one <see cref="PriorityRule"/> earns in a contest.</summary>
/// <param name="Rule">The name of the rule.</param>
/// <param name="HalfWidth">The half-width of the 95% confidence interval if the value was simulated, or 0 if it is exact.</param>
public sealed record RuleValue(string Rule, double Value, double HalfWidth);
