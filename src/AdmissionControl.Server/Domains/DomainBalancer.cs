using AdmissionControl.Server.Cluster;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Domains;

/// <summary>
/// Keeps a replica's domains in step with the cluster. It opens a standby for every domain in the store, and hands a domain over when
/// this replica is stopping, leads more than its share, or has been replaced. Taking a domain is the job of its <see cref="Standby"/>.
/// </summary>
internal sealed class DomainBalancer(ICluster cluster, Membership membership, DomainRegistry domains)
{
    /// <summary>Whether every domain had been read at some time. A domain that is created later does not undo it.</summary>
    private bool _hasWarmedUp;

    /// <param name="leaving">Cancelled when the server begins to stop. Every domain is then handed over, if another can take it.</param>
    /// <param name="stop">Ends the loop.</param>
    public async Task RunAsync(CancellationToken leaving, CancellationToken stop)
    {
        var leavingBegan = Task.Delay(Timeout.Infinite, leaving);
        while (!stop.IsCancellationRequested)
        {
            // The task is taken before the view, so that no change between the two is missed.
            var viewChanged = cluster.Changed;
            var isLeaving = leaving.IsCancellationRequested;
            Reconcile(cluster.View, isLeaving);

            List<Task> wakeUps = [viewChanged, Task.Delay(cluster.RefreshPeriod, stop)];
            if (!isLeaving)
            {
                wakeUps.Add(leavingBegan);
            }

            await Task.WhenAny(wakeUps);
        }
    }

    private void Reconcile(ClusterView view, bool isLeaving)
    {
        FollowStoredDomains(view, isLeaving);

        if (domains.All.All(domain => domain.Standby!.IsWarm))
        {
            _hasWarmedUp = true;
        }

        membership.Announce(isAvailable: _hasWarmedUp && !isLeaving);
        membership.Update(view);

        // A new replica cannot tell how old the last entry of a quiet domain is, so it is given a fresh one.
        if (membership.HasNewReplica)
        {
            foreach (var domain in domains.All)
            {
                domain.DurableLedger.StoreTimeForStandbys();
            }
        }

        HandOverDomains(view, isLeaving);
        membership.LogNewError();
    }

    private void FollowStoredDomains(ClusterView view, bool isLeaving)
    {
        foreach (var name in view.Heads.Keys)
        {
            if (domains.Find(name) is { } domain)
            {
                // The store has a plan now. If the initial plan were kept, it would create the domain again after a restore of the
                // store to an earlier time.
                domain.LocalPlans.Initial = null;
            }
            else if (!isLeaving)
            {
                domains.GetOrOpen(name);
            }
        }
    }

    private void HandOverDomains(ClusterView view, bool isLeaving)
    {
        var surplusDomain = membership.FindSurplusDomain(view);

        // A stopping replica waits until the others can see that it is leaving. Before that they would expect it to lead again.
        var handsOverAll = isLeaving && membership.AreOnlyOthersAvailable;
        foreach (var domain in domains.All)
        {
            // A deposed leader with nothing to write would not find out otherwise. The handover ends its session, and the store
            // rejects any last entry.
            if (handsOverAll || domain.Name == surplusDomain || domain.IsDeposed)
            {
                domain.RequestHandover();
            }
        }
    }
}
