namespace AdmissionControl.Server.Plans;

/// <summary>Identifies the content of a <see cref="PlanSource"/>. Journals hold it as JSON, so its names must not change.</summary>
internal sealed record FileId(string Path, string Sha256);
