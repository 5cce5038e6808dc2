using System.Diagnostics;
using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;

namespace AdmissionControl.Storage;

// Winning, holding and giving up the domain's leader key.
public sealed partial class EtcdStore
{
    // Null unless this replica has won the leader key and has not resigned. It may have lost the key without knowing.
    private volatile LeaderTerm? _term;
    private Resignation? _lastResignation;

    /// <summary>
    /// Whether this replica leads and its session cannot have expired, so that no other replica can have taken over. Only then may
    /// the caller answer from memory without a write.
    /// </summary>
    /// <remarks>
    /// This assumes that the leader key goes only with its session. A restore of etcd, or a deletion by hand, can remove it sooner.
    /// Writes are still rejected then, but this stays true until the caller sees <see cref="IsDeposed"/> and resigns.
    /// </remarks>
    public bool IsSurelyLeading => _term is { } term && cluster.Session.IsSurelyAlive(term.SessionId);

    /// <summary>
    /// Whether the cluster's view shows that this replica's term is over: the leader key has gone or changed, or etcd has lost an
    /// entry that it had confirmed. This is how a leader with nothing to write finds out.
    /// </summary>
    public bool IsDeposed
    {
        get
        {
            if (_term is not { } term)
            {
                return false;
            }

            var head = _head;
            var view = cluster.View;

            // A view proves nothing about a write unless it was requested after that write was confirmed.
            var thisLeader = new Leader(term.SessionId, term.Fence);
            var hasLostKey = view.RequestedAt > term.BeganAt && view.Leaders.GetValueOrDefault(domain) != thisLeader;
            var hasLostEntries = view.RequestedAt > head.ConfirmedAt && view.Heads.GetValueOrDefault(domain) < head.Number;
            return hasLostKey || hasLostEntries;
        }
    }

    /// <summary>Begins a term, unless another replica leads. On success, the caller must read the journal before it appends.</summary>
    /// <remarks>
    /// Writing the leader key gives it a new revision, which fences off every earlier term, including this replica's own. An append
    /// whose outcome was unknown has either taken effect by now or never will.
    /// </remarks>
    /// <returns>Whether this replica now leads.</returns>
    public bool TryLead()
    {
        // The key may still be ours, from a term that ended without etcd being told.
        var sessionId = cluster.Session.RequireId();
        var leaderKey = cluster.Connection.Get(LeaderKey);
        if (leaderKey is not null && leaderKey.Lease != sessionId)
        {
            return false;
        }

        var firstJournalKey = EtcdKeys.RangeOfFolder(_keys.JournalFolder(domain));
        firstJournalKey.Limit = 1;
        firstJournalKey.KeysOnly = true;

        // If several replicas try at once, the condition lets only one of them through.
        var response = cluster.Connection.Transact(new TxnRequest
        {
            Compare = { EtcdKeys.HasModRevision(LeaderKey, leaderKey?.ModRevision ?? EtcdKeys.NoRevision) },
            Success =
            {
                EtcdKeys.Put(LeaderKey, ByteString.Empty, sessionId),
                EtcdKeys.Get(HeadKey),
                new RequestOp { RequestRange = firstJournalKey },
            },
        });
        if (!response.Succeeded)
        {
            return false;
        }

        var storedHead = GetKeyRead(response, operation: 1);
        var (number, keepFrom) = JournalHead.Parse(storedHead?.Value);
        _head = new KnownHead(number, keepFrom, storedHead?.ModRevision ?? EtcdKeys.NoRevision);
        _trimmedBelow = GetFirstEntryNumber(GetKeyRead(response, operation: 2));
        _term = new LeaderTerm(sessionId, Fence: response.Header.Revision, BeganAt: Stopwatch.GetTimestamp());
        return true;
    }

    /// <summary>
    /// Whether the view is from before this replica's last resignation, and so shows it holding a leader key that it has deleted.
    /// The caller must not take the domain back because of such a view.
    /// </summary>
    public bool HasResigned(ClusterView view)
    {
        if (_lastResignation is not { } resignation)
        {
            return false;
        }

        return view.RequestedAt < resignation.ConfirmedAt && view.Leaders.GetValueOrDefault(domain).Fence == resignation.Fence;
    }

    /// <summary>
    /// Ends this replica's term, if it has one, and deletes the leader key so that another replica can take over at once. If etcd
    /// cannot be told, the key stays until the session expires or <see cref="TryLead"/> replaces it.
    /// </summary>
    public void Resign()
    {
        // The term is cleared first, so that this replica stops answering before another can start.
        var term = Interlocked.Exchange(ref _term, null);
        if (term is null || !cluster.IsLive)
        {
            return;
        }

        try
        {
            cluster.Connection.Transact(new TxnRequest
            {
                Compare = { StillLeads(term) },
                Success = { EtcdKeys.Delete(LeaderKey) },
            });
            _lastResignation = new Resignation(term.Fence, ConfirmedAt: Stopwatch.GetTimestamp());
        }
        catch (StoreException)
        {
            // The next TryLead replaces the key.
        }
    }

    private long GetFirstEntryNumber(KeyValue? firstJournalKey)
    {
        if (firstJournalKey is null)
        {
            return 1;
        }

        return EtcdEntryLayout.ParseKey(firstJournalKey, Name).Number;
    }

    /// <summary>The conditions that fence a write. The session is checked too, because a restored etcd reuses revisions.</summary>
    private Compare[] StillLeads(LeaderTerm term) =>
        [EtcdKeys.HasModRevision(LeaderKey, term.Fence), EtcdKeys.HasLease(LeaderKey, term.SessionId)];

    /// <summary>One period for which this replica holds the leader key.</summary>
    /// <param name="Fence">The revision at which it wrote the key.</param>
    /// <param name="BeganAt">A <see cref="Stopwatch"/> time. A view that was requested later shows this term, unless it is over.</param>
    private sealed record LeaderTerm(long SessionId, long Fence, long BeganAt);

    /// <summary>The end of the term with this fence.</summary>
    /// <param name="ConfirmedAt">A <see cref="Stopwatch"/> time by which the term's leader key was gone.</param>
    private sealed record Resignation(long Fence, long ConfirmedAt);
}
