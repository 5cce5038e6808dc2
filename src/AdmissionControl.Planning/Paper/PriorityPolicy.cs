namespace AdmissionControl.Planning;

/// <summary>The output of the paper's Algorithm 1 for one ranking.</summary>
/// <param name="Nu">For each request type, the multiplier ν: the index of the item that took the last of its arrivals.</param>
/// <param name="CriticalPairs">In rank order, each range of states that filled a pool, with that pool (its critical pool).</param>
/// <param name="Revenue">The policy's revenue per second in the relaxed problem.</param>
internal sealed record PriorityPolicy(double[] Nu, List<(StateRange Range, int Pool)> CriticalPairs, double Revenue);
