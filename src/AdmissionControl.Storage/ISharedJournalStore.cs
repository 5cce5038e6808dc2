namespace AdmissionControl.Storage;

/// <summary>
/// A domain's journal in an <see cref="ICluster"/>. Every replica may read it, but the store accepts writes only from the domain's
/// leader. <see cref="EtcdStore"/> implements it, and gives the steps of a takeover.
/// </summary>
internal interface ISharedJournalStore : IJournalStore
{
    /// <summary>Whether this replica leads, and no other can have taken over yet.</summary>
    bool IsSurelyLeading { get; }

    /// <summary>Whether this replica acts as the leader, but the view shows that it no longer is.</summary>
    bool IsDeposed { get; }

    /// <summary>Whether the store has stopped answering, even if this replica still leads.</summary>
    bool IsFailing { get; }

    /// <summary>Makes this replica the leader, unless another is. After that, no earlier leader's write can take effect.</summary>
    bool TryLead();

    /// <summary>Lets another replica take over at once.</summary>
    void Resign();

    /// <summary>Whether the view is out of date, and names this replica as the leader although it has resigned since.</summary>
    bool HasResigned(ClusterView view);

    /// <summary>Brings an image of the journal up to date. The caller must use only the returned image afterwards.</summary>
    JournalImage CatchUp(JournalImage? image);
}
