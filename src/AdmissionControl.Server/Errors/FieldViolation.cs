namespace AdmissionControl.Server.Errors;

/// <summary>A field of a request, and what is wrong with it.</summary>
internal readonly record struct FieldViolation(string Field, string Description);
