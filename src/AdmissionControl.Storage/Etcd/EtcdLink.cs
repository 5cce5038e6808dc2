using System.Diagnostics;
using dotnet_etcd;
using Etcdserverpb;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Storage;

/// <summary>
/// Sends each request to one member of etcd, and moves on to the next when that one fails or falls silent. A request may so
/// be carried out twice, and must be written for that.
/// </summary>
/// <param name="sharedLogin">
/// That of another link, which keeps it fresh. This one then waits for a login only when etcd has refused a call without one.
/// </param>
internal sealed class EtcdLink(EtcdOptions options, EtcdLogin? sharedLogin = null) : IDisposable
{
    private static readonly TimeSpan FirstTry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LoginTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(25);

    private readonly Lock _moving = new();
    private readonly CancellationTokenSource _closed = new();
    private Member? _member;
    private int _next = Random.Shared.Next(options.Members.Count);
    private volatile bool _isFailing;

    public EtcdLogin Login { get; } = sharedLogin ?? new EtcdLogin(options.Login);

    public CancellationToken Closed => _closed.Token;

    /// <summary>Whether the last try of any call failed, other than for a token that is being replaced.</summary>
    public bool IsFailing => _isFailing;

    /// <summary>A write to a stream gives the transport's own exceptions, where other calls wrap them in an RpcException.</summary>
    public static bool IsFailedCall(Exception error) =>
        error is RpcException or IOException or HttpRequestException or InvalidOperationException or OperationCanceledException;

    /// <summary>The code with which etcd refused a call, if it did.</summary>
    public static StatusCode? CodeOf(StoreException error) => (error.InnerException as RpcException)?.StatusCode;

    public TxnResponse Transact(TxnRequest request) =>
        Call((etcd, call) => etcd.Transaction(request, call.Headers, call.Deadline, call.CancellationToken));

    public RangeResponse Range(RangeRequest request) =>
        Call((etcd, call) => etcd.Get(request, call.Headers, call.Deadline, call.CancellationToken));

    /// <exception cref="StoreException">No member answered in time, or etcd refused.</exception>
    public T Call<T>(Func<EtcdClient, CallOptions, T> send, TimeSpan? firstTry = null, TimeSpan? patience = null)
    {
        var start = Stopwatch.GetTimestamp();
        var timeout = firstTry ?? FirstTry;
        var needsLogin = sharedLogin is null;
        Exception? failure = null;
        do
        {
            var member = Current();
            var token = Login.Token;
            try
            {
                if (needsLogin)
                {
                    token = Login.LogIn(request => member.Client.Authenticate(request, HeadersFor(null), Within(LoginTimeout), Closed));
                    if (token is null)
                    {
                        continue;
                    }
                }

                var answer = send(member.Client, new CallOptions(HeadersFor(token), Within(timeout), Closed));
                _isFailing = false;
                return answer;
            }
            catch (Exception error) when (IsFailedCall(error))
            {
                failure = error;
                var status = StatusOf(error);
                if (Login.IsRefusalOf(token, status))
                {
                    Login.Discard(token);
                    needsLogin = true;
                    continue;
                }

                _isFailing = true;
                if (!IsPassing(status))
                {
                    break;
                }

                Leave(member);
                if (status.StatusCode == StatusCode.DeadlineExceeded)
                {
                    timeout *= 1.5;
                    DiscardAfterTimeout(token);
                }
            }
        }
        while (Stopwatch.GetElapsedTime(start) < (patience ?? Patience) && !Closed.WaitHandle.WaitOne(Pause));

        throw new StoreException($"etcd at {options}: {CauseOf(failure)}", failure);
    }

    /// <summary>Calls back on each change under the folder, until the watch breaks.</summary>
    public async Task WatchAsync(string folder, Action changed)
    {
        using var watch = Current().Client.GetConnection().WatchClient.Watch(HeadersFor(Login.Token), cancellationToken: Closed);
        var request = new WatchCreateRequest { Key = EtcdKeys.Bytes(folder), RangeEnd = EtcdKeys.EndOf(folder) };
        await watch.RequestStream.WriteAsync(new WatchRequest { CreateRequest = request }, Closed);
        while (await watch.ResponseStream.MoveNext(Closed) && !watch.ResponseStream.Current.Canceled)
        {
            changed();
        }
    }

    public void Dispose()
    {
        _closed.Cancel();
        _member?.Channel.Dispose();
    }

    private static DateTime Within(TimeSpan timeout) => DateTime.UtcNow + timeout;

    private static Metadata HeadersFor(EtcdToken? token)
    {
        // This header has a member that is cut off from its quorum say so, where it would otherwise wait.
        Metadata headers = new() { { "hasleader", "true" } };
        if (token?.Value is { } value)
        {
            headers.Add("token", value);
        }

        return headers;
    }

    private static Status StatusOf(Exception? error) => (error as RpcException)?.Status ?? Status.DefaultCancelled;

    private static string CauseOf(Exception? error)
    {
        var status = StatusOf(error);
        var cause = status.DebugException?.GetBaseException().Message ?? status.Detail;
        return cause.Length > 0 ? cause : "no answer in time";
    }

    private static bool IsPassing(Status status) =>
        status.StatusCode is not (StatusCode.InvalidArgument or StatusCode.PermissionDenied or StatusCode.NotFound
            or StatusCode.FailedPrecondition or StatusCode.ResourceExhausted or StatusCode.OutOfRange)
        || status.Detail.Contains("revision of auth store is old", StringComparison.Ordinal);

    // etcd's default kind of token names a place in its log. An etcd that was restored from a snapshot does not refuse such a
    // token, but waits for its new log to reach that place.
    private void DiscardAfterTimeout(EtcdToken? token)
    {
        if (sharedLogin is null && token?.Value is not null)
        {
            Login.Discard(token);
        }
    }

    private Member Current()
    {
        lock (_moving)
        {
            if (Closed.IsCancellationRequested)
            {
                throw new StoreException("the connection to etcd is closed");
            }

            return _member ??= new Member(options.Members[_next++ % options.Members.Count], options);
        }
    }

    private void Leave(Member member)
    {
        lock (_moving)
        {
            _member = _member == member ? null : _member;
        }

        member.Channel.Dispose();
    }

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
