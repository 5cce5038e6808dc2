namespace AdmissionControl.Bandits;

/// <summary>The marginal effect of raising the admission threshold of a <see cref="LossSystem"/> by one job.</summary>
/// <param name="Share">The increase in the share of all arrivals that is admitted.</param>
/// <param name="Cost">The increase in the mean cost per second, divided by the increase in the mean number of jobs.</param>
public readonly record struct Margin(double Share, double Cost);
