namespace AdmissionControl.Planning;

/// <summary>How many requests from one node to another arrived and were blocked, over all replications of a simulation.</summary>
internal sealed record PairOutcome(string From, string To, long Arrivals, long Blocked);
