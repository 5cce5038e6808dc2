namespace AdmissionControl.Benchmarks;

/// <summary>What a child process wrote to standard output, how long it ran, and the most memory that it held.</summary>
internal sealed record ProcessMeasurement(string Output, double Seconds, double PeakMegabytes);
