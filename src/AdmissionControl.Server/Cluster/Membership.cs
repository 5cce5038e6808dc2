using System.Diagnostics;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Cluster;

/// <summary>Tells the other replicas about this one, and keeps track of which of them are available. One loop uses it.</summary>
/// <param name="url">Where others reach this replica's gRPC port.</param>
/// <param name="getCertificateHash">Gives the hash of the TLS certificate in use, or null without TLS.</param>
internal sealed class Membership(ICluster cluster, string url, Func<string?> getCertificateHash, ILogger logger)
{
    // Each handover is a short pause for a domain, so the load is evened out only once replicas have stopped coming and going.
    private static readonly TimeSpan StableTimeBeforeBalancing = TimeSpan.FromSeconds(2);

    private HashSet<long> _availableReplicas = [];
    private long _lastChangeTimestamp;
    private string? _lastError;

    /// <summary>Whether the last view showed an available replica that the view before did not.</summary>
    public bool HasNewReplica { get; private set; }

    /// <summary>Whether the last view showed that other replicas are available, and that this one is not.</summary>
    public bool AreOnlyOthersAvailable => _availableReplicas.Count > 0 && !_availableReplicas.Contains(cluster.Id);

    /// <param name="isAvailable">Whether this replica may be given domains to lead.</param>
    public void Announce(bool isAvailable) =>
        cluster.Self = new Replica(url, isAvailable, getCertificateHash()) { JournalVersion = EntryFormat.Version };

    public void Update(ClusterView view)
    {
        var available = view.Replicas.Where(replica => replica.Value.IsAvailable).Select(replica => replica.Key).ToHashSet();
        HasNewReplica = !available.IsSubsetOf(_availableReplicas);
        if (!available.SetEquals(_availableReplicas))
        {
            _lastChangeTimestamp = Stopwatch.GetTimestamp();
        }

        _availableReplicas = available;
    }

    /// <returns>A domain that this replica should hand over because it leads more than its share, or null.</returns>
    public string? FindSurplusDomain(ClusterView view)
    {
        if (Stopwatch.GetElapsedTime(_lastChangeTimestamp) <= StableTimeBeforeBalancing)
        {
            return null;
        }

        // A replica of an older release may be unable to read the domain. It would come back here after a pause, over and over.
        if (view.Replicas.Values.Any(replica => replica.JournalVersion < EntryFormat.Version))
        {
            return null;
        }

        return view.SurplusOf(cluster.Id);
    }

    /// <summary>Logs why the state of the replicas cannot be read or written, once for each new cause.</summary>
    public void LogNewError()
    {
        var error = cluster.Trouble;
        if (error is not null && error != _lastError)
        {
            logger.EtcdFailed(error);
        }

        _lastError = error;
    }
}
