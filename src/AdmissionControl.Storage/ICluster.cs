namespace AdmissionControl.Storage;

/// <summary>
/// A storage that several replicas share, as one of them sees it. The server knows replicas only through this and
/// <see cref="ISharedJournalStore"/>. <see cref="EtcdCluster"/> implements it, and gives the caller's duties.
/// </summary>
internal interface ICluster
{
    /// <summary>This replica's id in the view.</summary>
    long Id { get; }

    /// <summary>Whether the store answers, and must still count this replica as alive.</summary>
    bool IsLive { get; }

    /// <summary>The replicas, and the leader of each domain, as last read.</summary>
    ClusterView View { get; }

    /// <summary>Completes when the next view has been read. It does not complete while the store is out of reach.</summary>
    Task Changed { get; }

    /// <summary>The longest pause between two readings of the view.</summary>
    TimeSpan RefreshPeriod { get; }

    /// <summary>What the other replicas are told about this one.</summary>
    Replica? Self { get; set; }

    /// <summary>A key that only the replicas know.</summary>
    byte[] Secret { get; }

    /// <summary>Why the store could not be reached the last time, or null if it could.</summary>
    string? Trouble { get; }
}
