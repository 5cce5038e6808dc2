using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using Etcdserverpb;
using Google.Protobuf;

namespace AdmissionControl.Storage;

/// <summary>
/// One process's place among the replicas that share an etcd prefix. It reads their state four times a second. A watch only
/// brings the next reading forward, so one that breaks or is compacted away loses nothing.
/// </summary>
public sealed class EtcdCluster : IStorage
{
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _stale = new(0);
    private volatile ClusterView _view;
    private volatile Replica? _self;
    private volatile byte[] _secret;
    private volatile string? _trouble;
    private TaskCompletionSource _changed = new();
    private int _disposed;

    /// <exception cref="StoreException">etcd cannot be reached, or a later release uses the prefix.</exception>
    public EtcdCluster(EtcdOptions options)
    {
        (Options, Keys, Link) = (options, new EtcdKeys(options.Prefix), new EtcdLink(options));
        try
        {
            _secret = ReadOrMakeSecret();
            _view = ReadView();
            Session = new EtcdSession(options, Link.Login);
        }
        catch
        {
            Link.Dispose();
            throw;
        }

        new Thread(Follow) { Name = "etcd state", IsBackground = true }.Start();
        _ = Task.Run(WatchAsync);
    }

    public ClusterView View => _view;

    public IEnumerable<string> Domains => _view.Heads.Keys;

    public byte[] Secret => _secret;

    /// <summary>This replica, in the view.</summary>
    public long Id => Session.Id;

    /// <summary>Whether etcd answers, and counts this replica as alive.</summary>
    public bool IsLive => Session.Holds(Id);

    /// <summary>Why the state could not be read, or the session kept, the last time.</summary>
    public string? Trouble => _trouble ?? Session.Trouble;

    /// <summary>What the others are told of this replica.</summary>
    public Replica? Self
    {
        get => _self;
        set
        {
            if (Interlocked.Exchange(ref _self, value) != value)
            {
                Refresh();
            }
        }
    }

    /// <summary>Ends when the next view has been read.</summary>
    public Task Changed => Volatile.Read(ref _changed).Task;

    internal EtcdOptions Options { get; }

    internal EtcdKeys Keys { get; }

    internal EtcdLink Link { get; }

    internal EtcdSession Session { get; }

    public IJournalStore Open(string domain) => new EtcdStore(this, domain);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            _self = null;
            Session.Dispose();
            Link.Dispose();
        }
    }

    internal static (long Number, long KeepFrom) ParseHead(ByteString? value) =>
        value?.ToStringUtf8().Split(' ') is [var last, var first]
        && long.TryParse(last, provider: null, out var number) && long.TryParse(first, provider: null, out var keepFrom)
            ? (number, keepFrom)
            : (0, 1);

    private void Refresh() => _stale.Release();

    private ByteString? Get(string key) => Link.Range(new RangeRequest { Key = EtcdKeys.Bytes(key) }).Kvs.FirstOrDefault()?.Value;

    private byte[] ReadOrMakeSecret()
    {
        // Plain reads come first, because an etcd that is out of space may refuse any transaction, and must still be exported.
        var version = EtcdKeys.Bytes($"{EtcdKeys.Version}");
        if (Get(Keys.Format) is { } stored && !stored.Equals(version))
        {
            if (long.TryParse(stored.Span, provider: null, out var newer))
            {
                throw UnreadableStoreException.Newer($"etcd's {Options.Prefix}", newer, EtcdKeys.Version);
            }

            throw new UnreadableStoreException($"etcd's {Keys.Format} is not ours. Choose another --etcd-prefix.");
        }

        if (Get(Keys.Secret) is { } found)
        {
            return found.ToByteArray();
        }

        var secret = ByteString.CopyFrom(RandomNumberGenerator.GetBytes(32));
        var made = Link.Transact(new TxnRequest
        {
            Compare = { EtcdKeys.ChangedAt(Keys.Secret, 0) },
            Success = { EtcdKeys.Put(Keys.Format, version), EtcdKeys.Put(Keys.Secret, secret), EtcdKeys.Get(Keys.Secret) },
            Failure = { EtcdKeys.Get(Keys.Secret) },
        });
        return made.Responses[^1].ResponseRange.Kvs[0].Value.ToByteArray();
    }

    private ClusterView ReadView()
    {
        var askedAt = Stopwatch.GetTimestamp();
        var state = Link.Range(new RangeRequest { Key = EtcdKeys.Bytes(Keys.State), RangeEnd = EtcdKeys.EndOf(Keys.State) });
        var keys = state.Kvs.Select(pair => (Key: pair.Key.ToStringUtf8(), Pair: pair))
            .ToLookup(key => key.Key[..(key.Key.LastIndexOf('/') + 1)], key => (Name: key.Key[(key.Key.LastIndexOf('/') + 1)..], key.Pair));
        return new ClusterView(
            state.Header.Revision,
            keys[Keys.Replicas].ToDictionary(key => key.Pair.Lease, key => JsonSerializer.Deserialize<Replica>(key.Pair.Value.Span)!),
            keys[Keys.Leaders].ToDictionary(key => key.Name, key => new Leader(key.Pair.Lease, key.Pair.ModRevision)),
            keys[Keys.Heads].Where(key => DomainNames.IsValid(key.Name))
                .ToDictionary(key => key.Name, key => ParseHead(key.Pair.Value).Number))
        {
            AskedAt = askedAt,
        };
    }

    private void Follow()
    {
        while (!Link.Closed.IsCancellationRequested)
        {
            _stale.Wait(Period);
            while (_stale.Wait(0))
            {
            }

            try
            {
                _view = ReadView();
                Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
                Register();
                _trouble = null;
            }
            catch (Exception error) when (error is StoreException or JsonException)
            {
                _trouble = error.Message;
            }
        }
    }

    /// <summary>Tells the other replicas of this one, if the view does not show it as it is.</summary>
    private void Register()
    {
        if (_self is not { } self)
        {
            return;
        }

        var id = Session.RequireId();
        var shown = _view.Replicas.GetValueOrDefault(id);
        if (shown is null)
        {
            // etcd may have been restored to a time before the secret was made.
            _secret = ReadOrMakeSecret();
        }

        if (shown != self)
        {
            var key = Keys.Replicas + id.ToString("x", CultureInfo.InvariantCulture);
            var record = ByteString.CopyFrom(JsonSerializer.SerializeToUtf8Bytes(self));
            Link.Transact(new TxnRequest { Success = { EtcdKeys.Put(key, record, id) } });
        }
    }

    private async Task WatchAsync()
    {
        while (!Link.Closed.IsCancellationRequested)
        {
            try
            {
                await Link.WatchAsync(Keys.Live, Refresh);
            }
            catch (Exception error) when (error is StoreException || EtcdLink.IsFailedCall(error))
            {
                // The readings go on without it.
            }

            await Task.Delay(Period);
        }
    }
}
