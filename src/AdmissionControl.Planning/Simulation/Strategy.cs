using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>How a simulation decides both kinds of request.</summary>
/// <param name="Typed">Decides the requests of a request type.</param>
/// <param name="CreateRouted">Creates what decides the requests by their ends. It is called once for each simulated network.</param>
internal sealed record Strategy(Policy Typed, Func<IRoutePolicy> CreateRouted)
{
    public static Strategy Of(Plan plan) => new(Policies.Of(plan), () => new PlanRoutePolicy(plan));

    /// <summary>Follows a policy for request types, and gives other requests the fewest hops that have room.</summary>
    public static Strategy Of(Model model, Policy typed) => new(typed, () => new PlanRoutePolicy(new Plan(model, Ranking: [])));
}
