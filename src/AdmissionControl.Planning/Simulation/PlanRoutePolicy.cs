using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Follows a plan's prices, using the same decision code as the server.</summary>
internal sealed class PlanRoutePolicy(Plan plan) : IRoutePolicy
{
    private readonly Router _router = new(plan);

    public ReadOnlySpan<int> Choose(in RouteRequest request, Occupancy occupancy)
    {
        var decision = _router.Decide(request, occupancy);
        return decision.Admitted ? _router.Path : [];
    }
}
