namespace AdmissionControl.Cli;

/// <summary>How a <see cref="Driver"/> plays a model's traffic.</summary>
/// <param name="Duration">How long to run, in real time.</param>
/// <param name="Speed">Seconds of model time per second of real time.</param>
internal sealed record DriveSettings(TimeSpan Duration, double Speed);
