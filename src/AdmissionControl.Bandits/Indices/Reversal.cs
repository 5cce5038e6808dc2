namespace AdmissionControl.Bandits;

/// <summary>
/// Evidence that a competitor is not indexable: as the charge for being active rises, the best action in one state turns
/// passive and then active again.
/// </summary>
/// <param name="PassiveFrom">The charge at which the state turns passive.</param>
/// <param name="ActiveAgainFrom">The higher charge at which it turns active again.</param>
public sealed record Reversal(int State, double PassiveFrom, double ActiveAgainFrom);
