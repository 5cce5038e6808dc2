using System.Diagnostics;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Cluster;

/// <summary>
/// What a replica does for one domain while it does not lead it. The standby keeps a copy of the leases by reading the leader's
/// journal, and competes to lead when the domain has no leader. After a first read at start-up, it runs on the domain's
/// <see cref="JournalThread"/>, which opens a session from the standby's copy when it wins. It is idle until that session ends.
/// </summary>
internal sealed class Standby(
    string domain, ICluster cluster, ISharedJournalStore store, SessionRecovery recovery, LocalPlans localPlans, DomainLog log)
    : ILeaderElection
{
    private const long Never = 0;

    /// <summary>How long the chosen successor has to take a leaderless domain, before any replica may try.</summary>
    private static readonly TimeSpan SuccessorTimeout = TimeSpan.FromSeconds(1);

    /// <summary>The journal, replayed as far as it has been read. It is null while this replica leads, and after a failed read.</summary>
    private JournalImage? _image;
    private ClusterView? _lastView;
    private long _upToDateTimestamp = Never;

    /// <summary>Whether it has read the whole journal at least once.</summary>
    public bool IsWarm => Volatile.Read(ref _upToDateTimestamp) != Never;

    /// <summary>Whether it is warm, and the shared store still answers.</summary>
    public bool IsFollowing => IsWarm && cluster.IsLive;

    public bool HasOtherLeader => cluster.View.Leaders.TryGetValue(domain, out var leader) && leader.Replica != cluster.Id;

    /// <summary>How long ago it last knew that it had every entry.</summary>
    public TimeSpan Lag
    {
        get
        {
            if (!IsWarm)
            {
                return TimeSpan.Zero;
            }

            return Stopwatch.GetElapsedTime(Volatile.Read(ref _upToDateTimestamp));
        }
    }

    /// <summary>Follows the journal until this replica wins the domain. The end of this method is the takeover.</summary>
    public JournalImage? WaitForLeadership(CancellationToken stop)
    {
        long? leaderlessSince = null;
        while (!stop.IsCancellationRequested)
        {
            // The task is taken before the view, so that no change between the two is missed.
            var viewChanged = cluster.Changed;
            var view = cluster.View;
            if (view.Leaders.ContainsKey(domain))
            {
                leaderlessSince = null;
            }
            else
            {
                leaderlessSince ??= Stopwatch.GetTimestamp();
            }

            FollowJournal(view);
            if (IsEligibleToLead(view) && IsOurTurn(view, leaderlessSince))
            {
                // Winning fences the old leader: from this moment the store rejects its writes.
                var hasWon = store.TryLead();
                if (hasWon)
                {
                    // So the journal can no longer grow, and one more read has every change that the old leader acknowledged.
                    CatchUp();
                    return TakeImage();
                }
            }

            Task.WaitAny([viewChanged], cluster.RefreshPeriod);
        }

        return null;
    }

    public void Resign() => store.Resign();

    /// <summary>Reads the entries that have been written since the last read.</summary>
    /// <exception cref="StoreException">The store cannot be read.</exception>
    public void CatchUp()
    {
        if (HasOtherLeader)
        {
            recovery.JournalClock.RecordOtherLeader();
        }

        // A failure part of the way through an entry would leave the image half changed, so it is put back only on success.
        var image = store.CatchUp(TakeImage());
        if (recovery.JournalClock.HasStoreGoneBack(image))
        {
            log.StoreWentBack(store.Name, image.LastNumber);
        }

        recovery.JournalClock.RecordRead(image);
        recovery.WarmUp(image);
        _image = image;
        _upToDateTimestamp = Stopwatch.GetTimestamp();
    }

    private JournalImage? TakeImage()
    {
        var image = _image;
        _image = null;
        return image;
    }

    private void FollowJournal(ClusterView view)
    {
        // The journal may also have become shorter, if the store was restored from a backup.
        if (_image is null || view.Heads.GetValueOrDefault(domain) != _image.LastNumber)
        {
            CatchUp();
        }
        else if (!ReferenceEquals(view, _lastView))
        {
            // Only a new view shows that the image is up to date. While the store is out of reach, the view stays the same.
            recovery.JournalClock.RecordUpToDate();
            _upToDateTimestamp = Stopwatch.GetTimestamp();
        }

        _lastView = view;
    }

    private bool IsEligibleToLead(ClusterView view)
    {
        if (!cluster.IsLive || HasOtherLeader)
        {
            return false;
        }

        var hasPlanToServe = _image!.LastNumber > 0 || localPlans.HasPlan;
        var isShownAsAvailable = view.Replicas.GetValueOrDefault(cluster.Id) is { IsAvailable: true };
        var isStillAvailable = cluster.Self is { IsAvailable: true };
        return hasPlanToServe && isShownAsAvailable && isStillAvailable;
    }

    /// <summary>Taking turns only spreads the domains evenly. Safety rests on the store, which lets just one replica win.</summary>
    private bool IsOurTurn(ClusterView view, long? leaderlessSince)
    {
        var isNewDomain = _image!.LastNumber == 0;
        if (isNewDomain || view.SuccessorIn(domain) == cluster.Id)
        {
            return true;
        }

        if (leaderlessSince is { } since)
        {
            return Stopwatch.GetElapsedTime(since) > SuccessorTimeout;
        }

        // The view names this replica as the leader, as it does after a failed write. Take the domain back, unless the view is only
        // out of date and we have resigned since.
        return !store.HasResigned(view);
    }
}
