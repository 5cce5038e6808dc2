using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>One simulated request by its ends.</summary>
/// <param name="Seconds">When it arrives, counted from the start of the simulation.</param>
/// <param name="DurationSeconds">How long it stays if it is admitted.</param>
internal readonly record struct RouteArrival(double Seconds, RouteRequest Request, double DurationSeconds)
{
    /// <summary>Stands for the end of the traffic.</summary>
    public static RouteArrival Never => new(double.PositiveInfinity, Request: default, DurationSeconds: 0);
}
