using System.Diagnostics;
using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>Follows a domain's journal while another replica leads, and takes over when its turn comes.</summary>
internal sealed class Standby(string domain, EtcdCluster cluster, EtcdStore store, Recovery recovery, DomainLog log)
{
    // How long the replica whose turn it is has, before any may take the domain.
    private static readonly TimeSpan TurnLength = TimeSpan.FromSeconds(1);

    private JournalImage? _image;
    private ClusterView? _lastView;
    private long _caughtUpAt;

    /// <summary>Whether it has read the journal, and etcd still answers.</summary>
    public bool IsFollowing => IsWarm && cluster.IsLive;

    public bool IsWarm => Volatile.Read(ref _caughtUpAt) != 0;

    public bool HasOtherLeader => cluster.View.Leaders.TryGetValue(domain, out var leader) && leader.Replica != cluster.Id;

    public bool IsDeposed => store.IsDeposed;

    /// <summary>How long ago it last knew itself to have every entry.</summary>
    public TimeSpan Lag => IsWarm ? Stopwatch.GetElapsedTime(Volatile.Read(ref _caughtUpAt)) : TimeSpan.Zero;

    public void CatchUp()
    {
        if (HasOtherLeader)
        {
            recovery.Clock.NoteLeader();
        }

        // A failure part of the way through an entry would leave the image half changed, so it is kept only on success.
        var image = store.CatchUp(Interlocked.Exchange(ref _image, null));
        if (recovery.Clock.IsAheadOf(image))
        {
            log.StoreWentBack(store.Name, image.LastNumber);
        }

        recovery.Clock.NoteRead(image);
        recovery.Prepare(image);
        _image = image;
        _caughtUpAt = Stopwatch.GetTimestamp();
    }

    /// <returns>All that is stored, once this replica leads; null if it stops first.</returns>
    public JournalImage? AwaitTurn(CancellationToken stop)
    {
        for (long? unledSince = null; !stop.IsCancellationRequested;)
        {
            var (changed, view) = (cluster.Changed, cluster.View);
            unledSince = view.Leaders.ContainsKey(domain) ? null : unledSince ?? Stopwatch.GetTimestamp();
            Follow(view);
            if (IsOurTurn(view, unledSince) && store.TryLead())
            {
                CatchUp();
                return Interlocked.Exchange(ref _image, null);
            }

            Task.WaitAny([changed], EtcdCluster.Period);
        }

        return null;
    }

    public void Resign() => store.Resign();

    private void Follow(ClusterView view)
    {
        // A head that is behind the image counts too: etcd may have been restored.
        if (_image is null || view.Heads.GetValueOrDefault(domain) != _image.LastNumber)
        {
            CatchUp();
        }
        else if (!ReferenceEquals(view, _lastView))
        {
            // While etcd is out of reach the view stays the same, and says nothing of the present.
            recovery.Clock.NoteUnchanged();
            _caughtUpAt = Stopwatch.GetTimestamp();
        }

        _lastView = view;
    }

    private bool IsOurTurn(ClusterView view, long? unledSince) =>
        cluster.IsLive && !HasOtherLeader && (_image!.LastNumber > 0 || recovery.HasOwnPlan)
        && view.Replicas.GetValueOrDefault(cluster.Id) is { IsAvailable: true } && cluster.Self is { IsAvailable: true }
        && (_image.LastNumber == 0 || view.SuccessorIn(domain) == cluster.Id
            || (unledSince is { } since ? Stopwatch.GetElapsedTime(since) > TurnLength : !store.HasResigned(view)));
}
