namespace AdmissionControl.Core;

/// <summary>One request of a recorded trace.</summary>
/// <param name="Seconds">When it arrived.</param>
/// <param name="RequestType">A position in <see cref="Model.RequestTypes"/>.</param>
/// <param name="DurationSeconds">How long it stayed.</param>
public readonly record struct TracedRequest(double Seconds, int RequestType, double DurationSeconds)
{
    /// <summary>The request, if it came by its ends. Its <see cref="RequestType"/> is then -1.</summary>
    internal RouteRequest? Route { get; init; }
}
