namespace AdmissionControl.Storage;

/// <summary>Which replicas are up and which leads each domain, at one revision of etcd.</summary>
/// <remarks>
/// Every replica draws the same conclusions from the same view, so they spread the domains among themselves with no coordinator.
/// A view may be out of date, so it only says who should try to lead. <see cref="EtcdStore.TryLead"/> decides who does.
/// </remarks>
/// <param name="Replicas">The replicas that are up, by id.</param>
/// <param name="Leaders">The leader of each domain that has one.</param>
/// <param name="Heads">For each domain that has a journal, the number of its last entry.</param>
public sealed record ClusterView(
    long Revision,
    Dictionary<long, Replica> Replicas,
    Dictionary<string, Leader> Leaders,
    Dictionary<string, long> Heads)
{
    private Dictionary<string, long>? _successors;

    /// <summary>
    /// The <see cref="System.Diagnostics.Stopwatch"/> time at which the view was requested. It shows every write that etcd had
    /// confirmed before then.
    /// </summary>
    internal long RequestedAt { get; init; }

    /// <summary>The replica that leads a domain, or null if none does or the leader has not registered.</summary>
    public Replica? LeaderOf(string domain)
    {
        if (!Leaders.TryGetValue(domain, out var leader))
        {
            return null;
        }

        return Replicas.GetValueOrDefault(leader.Replica);
    }

    /// <summary>The id of the replica that should take over a domain, or null if it has a leader or no replica is available.</summary>
    public long? SuccessorIn(string domain)
    {
        _successors ??= AssignSuccessors();
        return _successors.TryGetValue(domain, out var replica) ? replica : null;
    }

    /// <summary>
    /// A domain that a replica should hand over because another replica leads at least two fewer, or null if there is none. It is
    /// the domain that the replica has led for longest. Nothing is handed over while any domain lacks a leader.
    /// </summary>
    public string? SurplusOf(long replica)
    {
        var domainCounts = CountDomainsOfAvailableReplicas();
        if (!domainCounts.TryGetValue(replica, out var ownCount) || ownCount <= domainCounts.Values.Min() + 1)
        {
            return null;
        }

        if (!Heads.Keys.All(Leaders.ContainsKey))
        {
            return null;
        }

        var ownDomains = Leaders.Where(domain => domain.Value.Replica == replica);
        return ownDomains.MinBy(domain => domain.Value.Fence).Key;
    }

    private Dictionary<long, int> CountDomainsOfAvailableReplicas()
    {
        var leadersByReplica = Leaders.Values.ToLookup(leader => leader.Replica);
        return Replicas
            .Where(replica => replica.Value.IsAvailable)
            .ToDictionary(replica => replica.Key, replica => leadersByReplica[replica.Key].Count());
    }

    /// <summary>Gives each leaderless domain, in name order, to the replica that has the fewest. The lowest id breaks a tie.</summary>
    private Dictionary<string, long> AssignSuccessors()
    {
        Dictionary<string, long> successors = [];
        var domainCounts = CountDomainsOfAvailableReplicas();
        if (domainCounts.Count == 0)
        {
            return successors;
        }

        var leaderless = Heads.Keys.Where(domain => !Leaders.ContainsKey(domain));
        foreach (var domain in leaderless.Order(StringComparer.Ordinal))
        {
            var leastLoaded = domainCounts.MinBy(replica => (Count: replica.Value, Id: replica.Key)).Key;
            successors[domain] = leastLoaded;
            domainCounts[leastLoaded]++;
        }

        return successors;
    }
}
