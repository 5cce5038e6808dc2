using System.Diagnostics;
using AdmissionControl.Storage;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>This replica's duties to the others: to say where it is, to follow every domain, and to lead no more than its share.</summary>
/// <param name="certificate">Gives the hash of the TLS certificate in use.</param>
internal sealed class Membership(EtcdCluster cluster, Domains domains, string url, Func<string?> certificate, ILogger logger)
{
    // Each handover is a short pause for a domain, so the load is evened out only among replicas that have settled.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(2);

    private HashSet<long> _replicas = [];
    private long _replicasSince;
    private bool _isWarm;
    private string? _trouble;

    /// <param name="leaving">Hands every domain over, if there is anyone to take it.</param>
    public async Task RunAsync(CancellationToken leaving, CancellationToken stop)
    {
        var left = Task.Delay(Timeout.Infinite, leaving);
        while (!stop.IsCancellationRequested)
        {
            var (changed, isLeaving) = (cluster.Changed, leaving.IsCancellationRequested);
            Act(cluster.View, isLeaving);
            await Task.WhenAny([changed, Task.Delay(EtcdCluster.Period, stop), .. isLeaving ? Array.Empty<Task>() : [left]]);
        }
    }

    private void Act(ClusterView view, bool isLeaving)
    {
        foreach (var name in view.Heads.Keys)
        {
            if (domains.Find(name) is { } open)
            {
                // Kept, it would bring the domain back with that old plan if etcd were restored to before it was made.
                open.Plans.First = null;
            }
            else if (!isLeaving)
            {
                domains.Open(name);
            }
        }

        _isWarm |= domains.All.All(domain => domain.Standby!.IsWarm);
        cluster.Self = new Replica(url, _isWarm && !isLeaving, certificate());
        var available = view.Replicas.Where(replica => replica.Value.IsAvailable).Select(replica => replica.Key).ToHashSet();
        if (!available.IsSubsetOf(_replicas))
        {
            // A newcomer cannot tell how old the last entry of a quiet domain is, so it is given a new one.
            foreach (var domain in domains.All)
            {
                domain.Ledger.StoreTimeForStandbys();
            }
        }

        (_replicas, _replicasSince) = (available, available.SetEquals(_replicas) ? _replicasSince : Stopwatch.GetTimestamp());
        var surplus = Stopwatch.GetElapsedTime(_replicasSince) > Settling ? view.SurplusOf(cluster.Id) : null;

        // Only once the others can see that it is leaving, or they would count on it to take the domain back.
        var hasLeft = isLeaving && available.Count > 0 && !available.Contains(cluster.Id);
        foreach (var domain in domains.All.Where(domain => hasLeft || domain.Name == surplus || domain.Standby!.IsDeposed))
        {
            domain.HandOver();
        }

        if (cluster.Trouble is var trouble && trouble != Interlocked.Exchange(ref _trouble, trouble) && trouble is not null)
        {
            logger.EtcdFailed(trouble);
        }
    }
}
