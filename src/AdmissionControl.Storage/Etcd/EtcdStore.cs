using System.Diagnostics;
using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// One domain's journal in etcd. Any replica may read it, but only the domain's leader may write. The leader is the replica whose
/// session holds the domain's leader key, and the time for which it does so is its term.
/// </summary>
/// <remarks>
/// <para>
/// Every write is a transaction on the condition that the leader key and the journal's head are still as this replica left them.
/// A deposed leader therefore stores nothing, however late its requests arrive, and so can confirm no grant.
/// </para>
/// <para>A standby follows the leader, and takes over from it, in these steps. The server's Standby and JournalThread take them.</para>
/// <list type="number">
/// <item>
/// Keep a <see cref="JournalImage"/>, and call <see cref="ISharedJournalStore.CatchUp"/> whenever the head in
/// <see cref="EtcdCluster.View"/> differs from the image's last entry.
/// </item>
/// <item>When the view shows no other leader and it is this replica's turn, call <see cref="TryLead"/>.</item>
/// <item>
/// If that succeeds, catch up once more. This must not be skipped, because the old leader may have appended
/// since the last read. It can append no more, so the image now holds every grant that any leader has confirmed.
/// </item>
/// <item>
/// Build a <see cref="Journal"/> and a <see cref="Core.Ledger"/> on the image, and continue the ledger's time from the image's
/// stamp. Append one entry to check that writes succeed.
/// </item>
/// <item>Call <see cref="Core.Ledger.Resume"/>, which gives a grace to leases that ran out meanwhile, and start to answer.</item>
/// </list>
/// <para>
/// While it leads, the caller must check <see cref="IsSurelyLeading"/> before each command, because an answer that needs no write
/// is not protected by a transaction. When a write fails or <see cref="IsDeposed"/> is true, it must discard its ledger, call
/// <see cref="Resign"/> and become a standby again. It must call the methods from one thread at a time, but may read the
/// properties from any thread.
/// </para>
/// <para>
/// An etcd that is restored from a snapshot uses its revisions a second time, and our entry numbers with them. So nothing here
/// assumes that a higher revision is a later one, or that an equal number means the same entry.
/// </para>
/// </remarks>
public sealed partial class EtcdStore(EtcdCluster cluster, string domain) : IJournalStore, ISharedJournalStore
{
    private const int MaxEntriesTrimmedPerAppend = 64;
    private const int MaxEntriesTrimmedPerTidy = 1000;

    private readonly EtcdKeys _keys = cluster.Keys;

    private volatile KnownHead _head = new(Number: 0, KeepFrom: 1, EtcdKeys.NoRevision);

    // The entries below this number have been deleted.
    private long _trimmedBelow = 1;

    public string Name => $"etcd's {_keys.JournalFolder(domain)}";

    /// <summary>Whether etcd has stopped answering this replica, even if its session has not run out yet.</summary>
    bool ISharedJournalStore.IsFailing => cluster.Connection.IsFailing;

    private string LeaderKey => _keys.LeaderKey(domain);

    private string HeadKey => _keys.HeadKey(domain);

    public IEnumerable<Entry> Read() => ReadAfter(0);

    /// <summary>Reads the entries after a number. If the next one is no longer needed, it starts with the first that is.</summary>
    /// <exception cref="StoreException">The read failed. If etcd was compacted or restored meanwhile, read again.</exception>
    public IEnumerable<Entry> ReadAfter(long number)
    {
        // A reader is good for one pass, so each enumeration creates its own.
        var reader = new EtcdJournalReader(cluster.Connection, _keys, domain, Name);
        foreach (var entry in reader.ReadAfter(number))
        {
            yield return entry;
        }
    }

    /// <summary>
    /// Stores the next entry, and returns once a quorum of etcd has it. The caller must lead. If this throws, the entry may still
    /// be stored later, until the next <see cref="TryLead"/> of any replica fences it off.
    /// </summary>
    public void Append(Entry entry)
    {
        if (entry.Number != _head.Number + 1)
        {
            throw new StoreException($"{Name} ends at entry {_head.Number}, so entry {entry.Number} cannot follow");
        }

        var folder = _keys.EntryFolder(domain, entry.Number);
        var lastPartExists = WriteParts(entry, folder);

        // This one transaction commits the entry: it stores the end and moves the head. It also deletes a few old entries.
        var newHead = new JournalHead(entry.Number, entry.KeepFrom).ToBytes();
        var trimBelow = Math.Min(entry.KeepFrom, _trimmedBelow + MaxEntriesTrimmedPerAppend);
        RequestOp[] operations =
        [
            EtcdKeys.Put(folder + EtcdEntryLayout.EndName, EtcdEntryLayout.EncodeEnd(entry)),
            EtcdKeys.Put(HeadKey, newHead),
            .. CreateTrimOperations(trimBelow),
        ];
        var revision = WriteAsLeader(operations, lastPartExists, newHead);

        _head = new KnownHead(entry.Number, entry.KeepFrom, revision);
        _trimmedBelow = Math.Max(_trimmedBelow, trimBelow);
    }

    public bool Tidy()
    {
        var trimBelow = Math.Min(_head.KeepFrom, _trimmedBelow + MaxEntriesTrimmedPerTidy);
        if (trimBelow > _trimmedBelow)
        {
            WriteAsLeader(CreateTrimOperations(trimBelow), extraConditions: []);
            _trimmedBelow = trimBelow;
        }

        return _trimmedBelow < _head.KeepFrom;
    }

    public void Dispose() => Resign();

    /// <summary>
    /// Brings a standby's image up to date by applying the entries that have followed it. If the store no longer holds the image's
    /// last entry, because it was trimmed or etcd was restored, the whole journal is read into a new image.
    /// </summary>
    /// <param name="image">
    /// The image so far, or null if there is none. The caller must use only the returned image afterwards, and none at all if this
    /// throws, because a failure may leave it half changed.
    /// </param>
    JournalImage ISharedJournalStore.CatchUp(JournalImage? image)
    {
        if (image is null || image.LastNumber == 0)
        {
            return JournalImage.Read(this);
        }

        try
        {
            // The image's last entry is read again, to check by its checksum that etcd still has the same history.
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
            // What was read so far may be from another history, so start again.
        }

        return JournalImage.Read(this);
    }

    /// <returns>The key that an operation of a transaction read, or null if it found none.</returns>
    private static KeyValue? GetKeyRead(TxnResponse response, int operation) =>
        response.Responses[operation].ResponseRange.Kvs.FirstOrDefault();

    /// <summary>
    /// Stores the parts of a large entry. Each write requires the part before it to still exist, because otherwise a restore of
    /// etcd between two writes would leave half an entry.
    /// </summary>
    /// <returns>The condition that the last part still exists, or no condition if the entry has no parts.</returns>
    private Compare[] WriteParts(Entry entry, string folder)
    {
        Compare[] lastPartExists = [];
        for (var part = 0; part < EtcdEntryLayout.CountParts(entry); part++)
        {
            var key = $"{folder}{part:D5}";
            var put = EtcdKeys.Put(key, EtcdEntryLayout.EncodePart(entry, part));
            var revision = WriteAsLeader([put], lastPartExists);
            lastPartExists = [EtcdKeys.HasModRevision(key, revision)];
        }

        return lastPartExists;
    }

    /// <returns>The operation that deletes the entries below a number, or no operation if they are already deleted.</returns>
    private RequestOp[] CreateTrimOperations(long below)
    {
        if (below <= _trimmedBelow)
        {
            return [];
        }

        return [EtcdKeys.DeleteRange(_keys.EntryFolder(domain, _trimmedBelow), _keys.EntryFolder(domain, below))];
    }

    /// <summary>Runs operations in one transaction, on the condition that this replica still leads and the head has not moved.</summary>
    /// <param name="newHead">The value that the operations give to the head key, or null if they leave it alone.</param>
    /// <returns>The revision at which the operations took effect.</returns>
    private long WriteAsLeader(RequestOp[] operations, Compare[] extraConditions, ByteString? newHead = null)
    {
        var term = _term ?? throw NotLeading();
        var response = cluster.Connection.Transact(new TxnRequest
        {
            Compare = { StillLeads(term), EtcdKeys.HasModRevision(HeadKey, _head.Revision), extraConditions },
            Success = { operations },
            Failure = { EtcdKeys.Get(LeaderKey), EtcdKeys.Get(HeadKey) },
        });
        if (response.Succeeded)
        {
            return response.Header.Revision;
        }

        var leaderKey = GetKeyRead(response, operation: 0);
        if (leaderKey is null || leaderKey.ModRevision != term.Fence || leaderKey.Lease != term.SessionId)
        {
            throw NotLeading();
        }

        // The connection repeats a request whose answer was lost, and the repeat fails if the first attempt moved the head. So if this
        // replica still leads and the head has the new value, the write succeeded.
        var storedHead = GetKeyRead(response, operation: 1);
        if (storedHead is not null && storedHead.Value.Equals(newHead))
        {
            return storedHead.ModRevision;
        }

        throw new StoreException($"{Name} is not as this replica left it");
    }

    private StoreException NotLeading() => new($"{Name}: this replica is no longer the leader");

    /// <summary>The journal's head as this replica last read or wrote it as the leader.</summary>
    /// <param name="Revision">The revision of the head key, which the next write requires to be unchanged.</param>
    private sealed record KnownHead(long Number, long KeepFrom, long Revision)
    {
        /// <summary>A <see cref="Stopwatch"/> time by which etcd had this head.</summary>
        public long ConfirmedAt { get; } = Stopwatch.GetTimestamp();
    }
}
