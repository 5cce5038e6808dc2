namespace AdmissionControl.Planning;

/// <summary>How one method did in a <see cref="Comparison"/>.</summary>
/// <param name="Policy">How the method decides the requests of request types.</param>
/// <param name="GainOverFirstFit">The method's revenue per second, less that of first-fit on the same arrivals.</param>
public sealed record MethodOutcome(string Method, Policy Policy, SimulationResult Result, Estimate GainOverFirstFit)
{
    /// <summary>How the method decides both kinds of request. A comparison always sets it.</summary>
    internal Strategy? Strategy { get; init; }

    /// <summary>For the exponential rule, the setting that did best.</summary>
    internal ExponentialPrices? Setting { get; init; }
}
