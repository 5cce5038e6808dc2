namespace AdmissionControl.Server.Plans;

/// <summary>The plan of the ApplyPlan call that creates a domain.</summary>
internal sealed record InitialPlan(LoadedPlan Plan, string AppliedBy);
