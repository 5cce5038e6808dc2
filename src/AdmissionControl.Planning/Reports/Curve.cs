namespace AdmissionControl.Planning;

/// <summary>One method's revenue, as a share of the bound, at each value X of the parameter that a sweep varies.</summary>
internal sealed record Curve(string Method, List<(double X, Estimate Share)> Points);
