using System.Diagnostics;
using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// One domain's journal in etcd. Any replica may read it. Every write is a transaction on the condition that the leader key
/// and the head are still as this replica left them, so a deposed leader stores nothing, however late its requests arrive.
/// </summary>
/// <remarks>
/// An etcd that is restored from a snapshot uses its revisions a second time, and our entry numbers with them. So nothing here
/// takes a higher revision for a later one, or an equal number for the same entry.
/// </remarks>
public sealed class EtcdStore(EtcdCluster cluster, string domain) : IJournalStore
{
    private const int TrimmedByAnAppend = 64;
    private const int TrimmedByTidying = 1000;

    private readonly EtcdKeys _keys = cluster.Keys;
    private volatile Turn? _turn;
    private volatile Head _head = new(0, 1, 0);
    private Resignation? _resignation;
    private long _trimmedBelow = 1;

    public string Name => $"etcd's {_keys.Journal(domain)}";

    /// <summary>Whether no other replica can have taken over, so that what this one knows may be answered without a write.</summary>
    public bool IsSurelyLeading => _turn is { } turn && cluster.Session.Holds(turn.Session);

    /// <summary>Whether the leader key is known to have gone or changed, or the store to have lost what this replica wrote.</summary>
    public bool IsDeposed
    {
        get
        {
            if (_turn is not { } turn)
            {
                return false;
            }

            var head = _head;
            var view = cluster.View;
            if (view.AskedAt > turn.BeganAt && view.Leaders.GetValueOrDefault(domain) != new Leader(turn.Session, turn.Fence))
            {
                return true;
            }

            return view.AskedAt > head.ConfirmedAt && view.Heads.GetValueOrDefault(domain) < head.Number;
        }
    }

    /// <summary>Whether etcd has stopped answering this replica, even if its session has not yet run out.</summary>
    internal bool IsFailing => cluster.Link.IsFailing;

    private string LeaderKey => _keys.Leaders + domain;

    private string HeadKey => _keys.Heads + domain;

    /// <summary>Begins a term, unless another replica leads. That settles every earlier append: none can take effect after it.</summary>
    public bool TryLead()
    {
        var session = cluster.Session.RequireId();
        var old = cluster.Link.Range(new RangeRequest { Key = EtcdKeys.Bytes(LeaderKey) }).Kvs.FirstOrDefault();
        if (old is not null && old.Lease != session)
        {
            return false;
        }

        var oldest = new RangeRequest
        {
            Key = EtcdKeys.Bytes(_keys.Journal(domain)),
            RangeEnd = EtcdKeys.EndOf(_keys.Journal(domain)),
            Limit = 1,
            KeysOnly = true,
        };
        var taken = cluster.Link.Transact(new TxnRequest
        {
            Compare = { EtcdKeys.ChangedAt(LeaderKey, old?.ModRevision ?? 0) },
            Success = { EtcdKeys.Put(LeaderKey, ByteString.Empty, session), EtcdKeys.Get(HeadKey),
                new RequestOp { RequestRange = oldest } },
        });
        if (taken.Succeeded)
        {
            var head = taken.Responses[1].ResponseRange.Kvs.FirstOrDefault();
            var (number, keepFrom) = EtcdCluster.ParseHead(head?.Value);
            _head = new Head(number, keepFrom, head?.ModRevision ?? 0);
            _trimmedBelow = taken.Responses[2].ResponseRange.Kvs is [var first] ? EtcdEntries.PlaceOf(first, Name).Number : 1;
            _turn = new Turn(session, taken.Header.Revision, Stopwatch.GetTimestamp());
        }

        return taken.Succeeded;
    }

    /// <summary>Whether the view is from before this replica's last resignation, and so shows a key that is gone.</summary>
    public bool HasResigned(ClusterView view) =>
        _resignation is { } last && view.AskedAt < last.At && view.Leaders.GetValueOrDefault(domain).Fence == last.Fence;

    /// <summary>Lets another replica take over at once. If etcd cannot be told, the key stays ours or expires.</summary>
    public void Resign()
    {
        if (Interlocked.Exchange(ref _turn, null) is { } turn && cluster.IsLive)
        {
            try
            {
                var delete = new RequestOp { RequestDeleteRange = new DeleteRangeRequest { Key = EtcdKeys.Bytes(LeaderKey) } };
                cluster.Link.Transact(new TxnRequest { Compare = { StillLeads(turn) }, Success = { delete } });
                _resignation = new Resignation(turn.Fence, Stopwatch.GetTimestamp());
            }
            catch (StoreException)
            {
                // The next TryLead replaces it.
            }
        }
    }

    public IEnumerable<Entry> Read() => ReadAfter(0);

    /// <summary>If the next entry is no longer needed, it starts with the first that is.</summary>
    /// <exception cref="StoreException">Also if etcd was compacted or restored meanwhile. Then read again.</exception>
    public IEnumerable<Entry> ReadAfter(long number)
    {
        foreach (var entry in new EtcdJournalReader(cluster.Link, _keys, domain, Name).ReadAfter(number))
        {
            yield return entry;
        }
    }

    public void Append(Entry entry)
    {
        if (entry.Number != _head.Number + 1)
        {
            throw new StoreException($"{Name} ends at entry {_head.Number}, so entry {entry.Number} cannot follow");
        }

        // Each request needs the part before it to be there still, or a restore between the two would leave half an entry.
        var folder = _keys.Entry(domain, entry.Number);
        Compare[] hasLastPart = [];
        for (var part = 0; part < EtcdEntries.CountParts(entry); part++)
        {
            var key = $"{folder}{part:D5}";
            var stored = Write([EtcdKeys.Put(key, EtcdEntries.PartOf(entry, part))], hasLastPart);
            hasLastPart = [EtcdKeys.ChangedAt(key, stored)];
        }

        var head = EtcdKeys.Bytes($"{entry.Number} {entry.KeepFrom}");
        var end = EtcdKeys.Put(folder + EtcdEntries.End, EtcdEntries.EndOf(entry));
        var trimBelow = Math.Min(entry.KeepFrom, _trimmedBelow + TrimmedByAnAppend);
        var revision = Write([end, EtcdKeys.Put(HeadKey, head), .. Trim(trimBelow)], hasLastPart, head);
        _head = new Head(entry.Number, entry.KeepFrom, revision);
        _trimmedBelow = Math.Max(_trimmedBelow, trimBelow);
    }

    public bool Tidy()
    {
        var trimBelow = Math.Min(_head.KeepFrom, _trimmedBelow + TrimmedByTidying);
        if (trimBelow > _trimmedBelow)
        {
            Write(Trim(trimBelow), []);
            _trimmedBelow = trimBelow;
        }

        return _trimmedBelow < _head.KeepFrom;
    }

    public void Dispose() => Resign();

    /// <summary>
    /// Adds the entries that have followed an image. If the store no longer holds the image's last entry, because it was trimmed
    /// or restored, the image is dropped and the journal read afresh.
    /// </summary>
    /// <param name="image">It must not be used again after a failure, which may leave it half changed.</param>
    internal JournalImage CatchUp(JournalImage? image)
    {
        if (image is null || image.LastNumber == 0)
        {
            return JournalImage.Read(this);
        }

        try
        {
            using var entries = ReadAfter(image.LastNumber - 1).GetEnumerator();
            if (entries.MoveNext() && EntryId.Of(entries.Current) == image.LastEntry)
            {
                while (entries.MoveNext())
                {
                    image.Apply(entries.Current);
                }

                return image;
            }
        }
        catch (JournalChangedException)
        {
            // What was read so far may be from another history.
        }

        return JournalImage.Read(this);
    }

    private Compare[] StillLeads(Turn turn) => [EtcdKeys.ChangedAt(LeaderKey, turn.Fence), EtcdKeys.OnLease(LeaderKey, turn.Session)];

    private RequestOp[] Trim(long below) => below <= _trimmedBelow ? [] :
    [
        new RequestOp
        {
            RequestDeleteRange = new DeleteRangeRequest
            {
                Key = EtcdKeys.Bytes(_keys.Entry(domain, _trimmedBelow)),
                RangeEnd = EtcdKeys.Bytes(_keys.Entry(domain, below)),
            },
        },
    ];

    /// <param name="conditions">Any beside those of every write.</param>
    /// <param name="head">What the operations set the head to. If a repeat finds it so, the first try took effect.</param>
    /// <returns>The revision at which they took effect.</returns>
    private long Write(RequestOp[] operations, Compare[] conditions, ByteString? head = null)
    {
        var turn = _turn ?? throw NotLeading();
        var done = cluster.Link.Transact(new TxnRequest
        {
            Compare = { StillLeads(turn), EtcdKeys.ChangedAt(HeadKey, _head.Revision), conditions },
            Success = { operations },
            Failure = { EtcdKeys.Get(LeaderKey), EtcdKeys.Get(HeadKey) },
        });
        if (done.Succeeded)
        {
            return done.Header.Revision;
        }

        KeyValue? leader = done.Responses[0].ResponseRange.Kvs.FirstOrDefault();
        if (leader is null || leader.ModRevision != turn.Fence || leader.Lease != turn.Session)
        {
            throw NotLeading();
        }

        KeyValue? storedHead = done.Responses[1].ResponseRange.Kvs.FirstOrDefault();
        if (storedHead is null || !storedHead.Value.Equals(head))
        {
            throw new StoreException($"{Name} is not as this replica left it");
        }

        return storedHead.ModRevision;
    }

    private StoreException NotLeading() => new($"{Name}: this replica is no longer the leader");

    /// <param name="BeganAt">A <see cref="Stopwatch"/> time. A view that was asked for later shows this term, unless it is over.</param>
    private sealed record Turn(long Session, long Fence, long BeganAt);

    private sealed record Resignation(long Fence, long At);

    private sealed record Head(long Number, long KeepFrom, long Revision)
    {
        /// <summary>A <see cref="Stopwatch"/> time by which etcd had it.</summary>
        public long ConfirmedAt { get; } = Stopwatch.GetTimestamp();
    }
}
