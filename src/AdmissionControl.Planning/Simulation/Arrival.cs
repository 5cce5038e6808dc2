namespace AdmissionControl.Planning;

/// <summary>One simulated request.</summary>
/// <param name="Seconds">When it arrives, counted from the start of the simulation.</param>
/// <param name="RequestType">The position of its type in the model.</param>
/// <param name="Length">How long it stays if it is admitted, as a multiple of the mean holding time of its pattern.</param>
public readonly record struct Arrival(double Seconds, int RequestType, double Length);
