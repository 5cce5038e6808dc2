using System.Text.Json.Serialization;

namespace AdmissionControl.Server.Plans;

/// <summary>One entry of the <see cref="PlanHistory"/>. Journals hold it as JSON, so its JSON names must not change.</summary>
/// <param name="Source">The name of the file that it came from.</param>
/// <param name="PartCount">How many journal values its compressed file fills.</param>
internal sealed record StoredPlanInfo(
    int Version,
    string Source,
    string Method,
    [property: JsonPropertyName("by")] string AppliedBy,
    DateTimeOffset ApplyTime,
    [property: JsonPropertyName("parts")] int PartCount);
