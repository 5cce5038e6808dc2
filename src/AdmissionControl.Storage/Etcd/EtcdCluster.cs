using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// This process's membership among the replicas that share an etcd prefix. It keeps the process's <see cref="EtcdSession"/> alive,
/// tells the other replicas about this one, and keeps a recent <see cref="View"/> of them all. It is thread-safe.
/// </summary>
/// <remarks>
/// <para>This class never takes or gives up a domain by itself. In the server, DomainBalancer and Standby have these duties:</para>
/// <list type="number">
/// <item>Open each of the <see cref="Domains"/>, and follow its journal as a standby. <see cref="EtcdStore"/> gives the steps.</item>
/// <item>Set <see cref="Self"/>, and mark it available once the journals have been read.</item>
/// <item>
/// Look at the view whenever it has <see cref="Changed"/>. Take over each domain for which <see cref="ClusterView.SuccessorIn"/>
/// names this replica, and hand over the one that <see cref="ClusterView.SurplusOf"/> names. If a successor does not act in time,
/// any replica may try in its place.
/// </item>
/// <item>
/// Before stopping, mark <see cref="Self"/> unavailable, and hand the domains over once the view shows that. Otherwise the others
/// would wait for this replica to take them back.
/// </item>
/// </list>
/// <para>
/// When a replica crashes or is cut off, its session expires and etcd deletes its keys. The next view shows its domains without a
/// leader, which is what starts a takeover.
/// </para>
/// <para>
/// The view is polled four times per second. A watch only brings the next poll forward, so nothing is lost when a watch breaks or
/// its revision is compacted away.
/// </para>
/// </remarks>
public sealed class EtcdCluster : IStorage, ICluster
{
    /// <summary>The longest pause between two polls of the view.</summary>
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    private const int SecretBytes = 32;

    private readonly SemaphoreSlim _pollRequests = new(0);
    private volatile ClusterView _view;
    private volatile Replica? _self;
    private volatile byte[] _secret;
    private volatile string? _pollError;
    private TaskCompletionSource _nextView = new();
    private int _disposed;

    /// <summary>Connects to etcd, reads the first view and starts a session.</summary>
    /// <exception cref="StoreException">etcd cannot be reached, or a later release uses the prefix.</exception>
    public EtcdCluster(EtcdOptions options)
    {
        Options = options;
        Keys = new EtcdKeys(options.Prefix);
        Connection = new EtcdConnection(options);
        try
        {
            _secret = InitializePrefix();
            _view = ReadView();
            Session = new EtcdSession(options, Connection.Login);
        }
        catch
        {
            Connection.Dispose();
            throw;
        }

        new Thread(PollUntilClosed) { Name = "etcd state", IsBackground = true }.Start();
        _ = Task.Run(WatchUntilClosedAsync);
    }

    /// <summary>The view that was read last. It stays the same while etcd is out of reach.</summary>
    public ClusterView View => _view;

    public IEnumerable<string> Domains => _view.Heads.Keys;

    /// <summary>A random key that all replicas share. They sign a caller's identity with it when they forward a call.</summary>
    public byte[] Secret => _secret;

    /// <summary>This replica's id in the view. It changes when the session has expired and a new one is started.</summary>
    public long Id => Session.Id;

    /// <summary>Whether the session was renewed recently enough that etcd must still count this replica as alive.</summary>
    public bool IsLive => Session.IsSurelyAlive(Id);

    /// <summary>Why the last poll or the last renewal of the session failed, or null if both succeeded.</summary>
    public string? Trouble => _pollError ?? Session.LastError;

    /// <summary>
    /// What the other replicas are told about this one. They do not see it until this is set. A new value is written to etcd in the
    /// background.
    /// </summary>
    public Replica? Self
    {
        get => _self;
        set
        {
            var previous = Interlocked.Exchange(ref _self, value);
            if (previous != value)
            {
                RequestPoll();
            }
        }
    }

    /// <summary>
    /// Completes when the next view has been read, whether or not it differs. To miss none, get this task before reading
    /// <see cref="View"/>. It does not complete while etcd is out of reach, so wait for it with a timeout.
    /// </summary>
    public Task Changed => Volatile.Read(ref _nextView).Task;

    TimeSpan ICluster.RefreshPeriod => Period;

    internal EtcdOptions Options { get; }

    internal EtcdKeys Keys { get; }

    internal EtcdConnection Connection { get; }

    internal EtcdSession Session { get; }

    public IJournalStore Open(string domain) => new EtcdStore(this, domain);

    /// <summary>Ends the session, which deletes this replica's keys, so that the others can take its domains over at once.</summary>
    public void Dispose()
    {
        var wasDisposed = Interlocked.Exchange(ref _disposed, 1) != 0;
        if (wasDisposed)
        {
            return;
        }

        _self = null;
        Session.Dispose();
        Connection.Dispose();
    }

    private void RequestPoll() => _pollRequests.Release();

    private ByteString? ReadValue(string key) => Connection.Get(key)?.Value;

    /// <summary>Checks the prefix's format version. If the prefix is new, writes the version and a secret.</summary>
    /// <returns>The secret that all replicas share.</returns>
    private byte[] InitializePrefix()
    {
        // Plain reads come first, because an etcd that is out of space may refuse any transaction, and must still be exportable.
        var version = EtcdKeys.Bytes($"{EtcdKeys.Version}");
        CheckFormatVersion(version);
        if (ReadValue(Keys.SecretKey) is { } storedSecret)
        {
            return storedSecret.ToByteArray();
        }

        // Several replicas may start together. Only the first one's secret is written, and either branch ends by reading it.
        var newSecret = ByteString.CopyFrom(RandomNumberGenerator.GetBytes(SecretBytes));
        var response = Connection.Transact(new TxnRequest
        {
            Compare = { EtcdKeys.HasModRevision(Keys.SecretKey, EtcdKeys.NoRevision) },
            Success =
            {
                EtcdKeys.Put(Keys.VersionKey, version),
                EtcdKeys.Put(Keys.SecretKey, newSecret),
                EtcdKeys.Get(Keys.SecretKey),
            },
            Failure = { EtcdKeys.Get(Keys.SecretKey) },
        });
        return response.Responses[^1].ResponseRange.Kvs[0].Value.ToByteArray();
    }

    private void CheckFormatVersion(ByteString expected)
    {
        var stored = ReadValue(Keys.VersionKey);
        if (stored is null || stored.Equals(expected))
        {
            return;
        }

        if (long.TryParse(stored.Span, provider: null, out var storedVersion))
        {
            throw UnreadableStoreException.Newer($"etcd's {Options.Prefix}", storedVersion, EtcdKeys.Version);
        }

        throw new UnreadableStoreException($"etcd's {Keys.VersionKey} is not ours. Choose another --etcd-prefix.");
    }

    /// <summary>Reads all replicas, leaders and heads in one request, so that they are from the same revision.</summary>
    private ClusterView ReadView()
    {
        var requestedAt = Stopwatch.GetTimestamp();
        var state = Connection.Range(EtcdKeys.RangeOfFolder(Keys.StateFolder));
        var keysByFolder = state.Kvs.Select(StateKey.Parse).ToLookup(key => key.Folder);

        var replicas = keysByFolder[Keys.ReplicasFolder]
            .ToDictionary(key => key.Stored.Lease, key => JsonSerializer.Deserialize<Replica>(key.Stored.Value.Span)!);
        var leaders = keysByFolder[Keys.LeadersFolder]
            .ToDictionary(key => key.Name, key => new Leader(Replica: key.Stored.Lease, Fence: key.Stored.ModRevision));
        var heads = keysByFolder[Keys.HeadsFolder]
            .Where(key => DomainNames.IsValid(key.Name))
            .ToDictionary(key => key.Name, key => JournalHead.Parse(key.Stored.Value).Number);

        return new ClusterView(state.Header.Revision, replicas, leaders, heads) { RequestedAt = requestedAt };
    }

    private void PollUntilClosed()
    {
        while (!Connection.Closed.IsCancellationRequested)
        {
            WaitForNextPoll();
            try
            {
                _view = ReadView();
                SignalNewView();
                RegisterSelf();
                _pollError = null;
            }
            catch (Exception error) when (error is StoreException or JsonException)
            {
                _pollError = error.Message;
            }
        }
    }

    private void WaitForNextPoll()
    {
        _pollRequests.Wait(Period);
        while (_pollRequests.Wait(0))
        {
            // One poll answers all the requests that have piled up.
        }
    }

    private void SignalNewView()
    {
        var next = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var current = Interlocked.Exchange(ref _nextView, next);
        current.SetResult();
    }

    /// <summary>Writes <see cref="Self"/> to etcd, unless the view already shows it. This also registers a new session.</summary>
    private void RegisterSelf()
    {
        if (_self is not { } self)
        {
            return;
        }

        var id = Session.RequireId();
        var registered = _view.Replicas.GetValueOrDefault(id);
        if (registered is null)
        {
            // etcd may have been restored to a time before the secret was created.
            _secret = InitializePrefix();
        }

        if (registered != self)
        {
            var key = Keys.ReplicasFolder + id.ToString("x", CultureInfo.InvariantCulture);
            var json = ByteString.CopyFrom(JsonSerializer.SerializeToUtf8Bytes(self));
            Connection.Transact(new TxnRequest { Success = { EtcdKeys.Put(key, json, lease: id) } });
        }
    }

    /// <summary>Requests a poll whenever a replica or a leader comes or goes.</summary>
    private async Task WatchUntilClosedAsync()
    {
        while (!Connection.Closed.IsCancellationRequested)
        {
            try
            {
                await Connection.WatchAsync(Keys.LiveFolder, RequestPoll);
            }
            catch (Exception error) when (error is StoreException || EtcdConnection.IsCallFailure(error))
            {
                // Polling goes on without the watch.
            }

            await Task.Delay(Period);
        }
    }

    /// <summary>A key of the state folder, split after its last slash.</summary>
    private readonly record struct StateKey(string Folder, string Name, KeyValue Stored)
    {
        public static StateKey Parse(KeyValue stored)
        {
            var key = stored.Key.ToStringUtf8();
            var nameStart = key.LastIndexOf('/') + 1;
            return new StateKey(key[..nameStart], key[nameStart..], stored);
        }
    }
}
