using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Decides simulated requests by their ends. It has working space, so each simulation needs an instance of its own.</summary>
internal interface IRoutePolicy
{
    /// <returns>The arcs of a path that has room, valid until the next call, or none to block the request.</returns>
    ReadOnlySpan<int> Choose(in RouteRequest request, Occupancy occupancy);
}
