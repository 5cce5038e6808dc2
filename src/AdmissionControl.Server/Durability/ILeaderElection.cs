using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>Tells the <see cref="JournalThread"/> when it may write, if several replicas share the domain's store.</summary>
internal interface ILeaderElection
{
    /// <summary>Blocks until this replica leads the domain.</summary>
    /// <returns>Everything that earlier leaders stored, or null if the server stops first.</returns>
    /// <exception cref="StoreException">The store cannot be reached.</exception>
    JournalImage? WaitForLeadership(CancellationToken stop);

    /// <summary>Lets another replica take over at once. It does nothing unless this replica leads.</summary>
    void Resign();
}
