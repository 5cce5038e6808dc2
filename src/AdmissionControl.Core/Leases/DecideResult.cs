namespace AdmissionControl.Core;

/// <summary>The answer of <see cref="Ledger.Decide"/>.</summary>
/// <param name="PlanVersion">The version of the plan that granted the lease or, if there is no lease, of the serving plan.</param>
/// <param name="Lease">The lease that was granted, or the one that the request id already has.</param>
public readonly record struct DecideResult(
    DecideOutcome Outcome,
    long PlanVersion,
    DecisionReason Reason = default,
    LeaseState? Lease = null)
{
    /// <summary>The name at fault, if the outcome is <see cref="DecideOutcome.UnknownName"/>.</summary>
    internal UnknownName? UnknownName { get; init; }

    /// <summary>What is wrong, if the outcome is <see cref="DecideOutcome.InvalidPath"/>.</summary>
    internal PathFault? PathFault { get; init; }
}
