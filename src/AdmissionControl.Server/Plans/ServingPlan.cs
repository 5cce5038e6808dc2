using AdmissionControl.Core;

namespace AdmissionControl.Server.Plans;

/// <summary>The plan by which a domain decides, with its entry in the <see cref="PlanHistory"/>.</summary>
internal sealed record ServingPlan(LoadedPlan Loaded, StoredPlanInfo Info)
{
    public int Version => Info.Version;

    public Plan Plan => Loaded.Plan;

    public Model Model => Loaded.Plan.Model;
}
