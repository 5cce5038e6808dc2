namespace AdmissionControl.Core;

/// <summary>The answer of the <see cref="Router"/> to one request.</summary>
/// <param name="Price">
/// The price of the path that has room, for the request's whole bandwidth and mean holding time. It is zero if there is no such path.
/// </param>
/// <param name="Reward">What the request earns if it is admitted.</param>
internal readonly record struct RouteDecision(DecisionReason Reason, double Price, double Reward)
{
    public bool Admitted => Reason == DecisionReason.Admitted;
}
