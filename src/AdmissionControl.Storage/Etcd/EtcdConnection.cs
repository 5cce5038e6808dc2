using System.Diagnostics;
using dotnet_etcd;
using Etcdserverpb;
using Grpc.Core;
using Grpc.Net.Client;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// A connection to an etcd cluster, with logins and retries. It sends each request to one member, and moves on to the next member
/// when that one fails or does not answer. It is thread-safe.
/// </summary>
/// <remarks>A request whose answer was lost is sent again, so the caller must make every request safe to carry out twice.</remarks>
/// <param name="sharedLogin">
/// The login of another connection, which keeps it fresh. This one then waits for a login only after etcd has refused a call.
/// </param>
internal sealed class EtcdConnection(EtcdOptions options, EtcdLogin? sharedLogin = null) : IDisposable
{
    private const double TimeoutGrowthFactor = 1.5;

    private static readonly TimeSpan DefaultFirstTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LoginTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DefaultRetryFor = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(25);

    private readonly Lock _memberLock = new();
    private readonly CancellationTokenSource _closed = new();
    private Member? _member;
    private int _nextMember = Random.Shared.Next(options.Members.Count);
    private volatile bool _isFailing;

    public EtcdLogin Login { get; } = sharedLogin ?? new EtcdLogin(options.Login);

    /// <summary>Cancelled when the connection is disposed of.</summary>
    public CancellationToken Closed => _closed.Token;

    /// <summary>Whether the latest attempt of any call failed. The refusal of a token that is being replaced does not count.</summary>
    public bool IsFailing => _isFailing;

    /// <summary>
    /// Whether an exception means that a gRPC call failed. Most calls wrap the cause in an <see cref="RpcException"/>, but a write
    /// to a stream throws the transport's own exceptions.
    /// </summary>
    public static bool IsCallFailure(Exception error) =>
        error is RpcException or IOException or HttpRequestException or InvalidOperationException or OperationCanceledException;

    /// <summary>The gRPC status code with which a call failed, or null if it had none.</summary>
    public static StatusCode? StatusCodeOf(StoreException error) => (error.InnerException as RpcException)?.StatusCode;

    public TxnResponse Transact(TxnRequest request) =>
        Call((etcd, call) => etcd.Transaction(request, call.Headers, call.Deadline, call.CancellationToken));

    public RangeResponse Range(RangeRequest request) =>
        Call((etcd, call) => etcd.Get(request, call.Headers, call.Deadline, call.CancellationToken));

    /// <summary>Reads one key, and returns null if it does not exist.</summary>
    public KeyValue? Get(string key) => Range(EtcdKeys.RangeOfKey(key)).Kvs.FirstOrDefault();

    /// <summary>Sends a request until a member answers, etcd refuses it for good, or time is up.</summary>
    /// <param name="send">Makes one attempt, with the given headers and deadline.</param>
    /// <param name="firstTimeout">The timeout of the first attempt. It grows each time that an attempt times out.</param>
    /// <param name="retryFor">The time after which no new attempt is started.</param>
    /// <exception cref="StoreException">No member answered in time, or etcd refused. The request may have been carried out.</exception>
    public T Call<T>(Func<EtcdClient, CallOptions, T> send, TimeSpan? firstTimeout = null, TimeSpan? retryFor = null)
    {
        var start = Stopwatch.GetTimestamp();
        var timeout = firstTimeout ?? DefaultFirstTimeout;
        var needsLogin = sharedLogin is null;
        Exception? failure = null;
        do
        {
            var member = GetOrConnectMember();
            var token = Login.Token;
            try
            {
                if (needsLogin)
                {
                    token = Login.EnsureToken(request => Authenticate(member, request));
                    if (token is null)
                    {
                        // It is too soon to log in again.
                        continue;
                    }
                }

                var answer = send(member.Client, new CallOptions(CreateHeaders(token), DeadlineAfter(timeout), Closed));
                _isFailing = false;
                return answer;
            }
            catch (Exception error) when (IsCallFailure(error))
            {
                failure = error;
                var status = StatusOf(error);
                if (Login.IsTokenRefused(token, status))
                {
                    Login.Discard(token);
                    needsLogin = true;
                    continue;
                }

                _isFailing = true;
                if (!IsTransient(status))
                {
                    break;
                }

                Disconnect(member);
                if (status.StatusCode == StatusCode.DeadlineExceeded)
                {
                    timeout *= TimeoutGrowthFactor;
                    DiscardTokenAfterTimeout(token);
                }
            }
        }
        while (WaitToRetry(start, retryFor ?? DefaultRetryFor));

        throw new StoreException($"etcd at {options}: {DescribeCause(failure)}", failure);
    }

    /// <summary>Calls back on each change in a folder, until the watch breaks. It does not retry.</summary>
    public async Task WatchAsync(string folder, Action onChange)
    {
        var watchClient = GetOrConnectMember().Client.GetConnection().WatchClient;
        using var watch = watchClient.Watch(CreateHeaders(Login.Token), cancellationToken: Closed);

        var request = new WatchCreateRequest { Key = EtcdKeys.Bytes(folder), RangeEnd = EtcdKeys.EndOfFolder(folder) };
        await watch.RequestStream.WriteAsync(new WatchRequest { CreateRequest = request }, Closed);
        while (await watch.ResponseStream.MoveNext(Closed) && !watch.ResponseStream.Current.Canceled)
        {
            onChange();
        }
    }

    public void Dispose()
    {
        _closed.Cancel();
        _member?.Channel.Dispose();
    }

    private static DateTime DeadlineAfter(TimeSpan timeout) => DateTime.UtcNow + timeout;

    private static Metadata CreateHeaders(EtcdToken? token)
    {
        // This header makes a member that is cut off from its quorum fail the call, where it would otherwise wait.
        Metadata headers = new() { { "hasleader", "true" } };
        if (token?.Value is { } value)
        {
            headers.Add("token", value);
        }

        return headers;
    }

    private static Status StatusOf(Exception? error) => (error as RpcException)?.Status ?? Status.DefaultCancelled;

    private static string DescribeCause(Exception? error)
    {
        var status = StatusOf(error);
        var cause = status.DebugException?.GetBaseException().Message ?? status.Detail;
        return cause.Length > 0 ? cause : "no answer in time";
    }

    /// <summary>Whether the same request may succeed later, or at another member.</summary>
    private static bool IsTransient(Status status)
    {
        var isRefusal = status.StatusCode is StatusCode.InvalidArgument
            or StatusCode.PermissionDenied
            or StatusCode.NotFound
            or StatusCode.FailedPrecondition
            or StatusCode.ResourceExhausted
            or StatusCode.OutOfRange;
        return !isRefusal || EtcdLogin.IsAuthRevisionOld(status);
    }

    private AuthenticateResponse Authenticate(Member member, AuthenticateRequest request) =>
        member.Client.Authenticate(request, CreateHeaders(token: null), DeadlineAfter(LoginTimeout), Closed);

    /// <summary>Pauses before the next attempt.</summary>
    /// <returns>False if there should be no next attempt, because time is up or the connection is closed.</returns>
    private bool WaitToRetry(long start, TimeSpan retryFor)
    {
        if (Stopwatch.GetElapsedTime(start) >= retryFor)
        {
            return false;
        }

        var isClosed = Closed.WaitHandle.WaitOne(RetryPause);
        return !isClosed;
    }

    /// <summary>
    /// A timeout may be the token's fault. etcd's default kind of token names a position in its log. An etcd that was restored from
    /// a snapshot does not refuse such a token, but waits for its new log to reach that position.
    /// </summary>
    private void DiscardTokenAfterTimeout(EtcdToken? token)
    {
        if (sharedLogin is null && token?.Value is not null)
        {
            Login.Discard(token);
        }
    }

    private Member GetOrConnectMember()
    {
        lock (_memberLock)
        {
            if (Closed.IsCancellationRequested)
            {
                throw new StoreException("the connection to etcd is closed");
            }

            if (_member is null)
            {
                var url = options.Members[_nextMember % options.Members.Count];
                _nextMember++;
                _member = new Member(url, options);
            }

            return _member;
        }
    }

    private void Disconnect(Member member)
    {
        lock (_memberLock)
        {
            // Another call may already have moved on to the next member.
            if (_member == member)
            {
                _member = null;
            }
        }

        member.Channel.Dispose();
    }

    /// <summary>The channel to one member of the etcd cluster.</summary>
    private sealed class Member
    {
        public Member(Uri url, EtcdOptions options)
        {
            Channel = GrpcChannel.ForAddress(url, new GrpcChannelOptions
            {
                HttpHandler = new SocketsHttpHandler { UseProxy = false, SslOptions = options.Tls?.Invoke() ?? new() },
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
            });
            Client = new EtcdClient(Channel.CreateCallInvoker());
        }

        public GrpcChannel Channel { get; }

        public EtcdClient Client { get; }
    }
}
