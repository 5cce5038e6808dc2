namespace AdmissionControl.Planning;

/// <summary>Thrown when a model is valid but cannot be planned, solved or simulated as asked. The message is for the user.</summary>
public sealed class PlanningException(string message) : Exception(message);
