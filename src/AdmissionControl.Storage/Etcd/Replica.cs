using System.Text.Json.Serialization;

namespace AdmissionControl.Storage;

/// <summary>What a replica tells the others about itself. It is stored in etcd as JSON.</summary>
/// <param name="Url">Where other replicas and clients reach its gRPC port.</param>
/// <param name="IsAvailable">Whether it may be given domains, which means that it has read the journals and is not stopping.</param>
/// <param name="Certificate">The SHA-256 hash of its TLS certificate, by which other replicas recognise it.</param>
public sealed record Replica(string Url, bool IsAvailable = false, string? Certificate = null)
{
    /// <summary>The newest version of journal entries that its release reads. A release that does not say reads only the first.</summary>
    [JsonInclude]
    internal int JournalVersion { get; init; } = EntryFormat.FirstVersion;
}
