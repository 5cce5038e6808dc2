namespace AdmissionControl.Core;

/// <summary>Identifies a pattern across plans. A pattern's own name is unique only within its request type.</summary>
internal readonly record struct PatternName(string RequestType, string Pattern);
