namespace AdmissionControl.Bandits;

/// <summary>Thrown when a problem is valid but could not be solved. The message is written for the user.</summary>
public sealed class NotSolvedException(string message) : Exception(message);
