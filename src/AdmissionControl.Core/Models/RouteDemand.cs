namespace AdmissionControl.Core;

/// <summary>The forecast of the requests from one node to another.</summary>
/// <param name="Traffic">The mean number of units that would be held if nothing were refused.</param>
/// <param name="Class">The name of the requests' class, or null if they are divided among all classes by their shares.</param>
internal sealed record RouteDemand(string From, string To, double Traffic, string? Class = null);
