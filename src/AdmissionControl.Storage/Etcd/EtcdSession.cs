using dotnet_etcd;
using Etcdserverpb;
using Grpc.Core;

namespace AdmissionControl.Storage;

/// <summary>
/// Keeps this process's etcd lease alive. It is called a session to tell it from the leases that the service grants. The process
/// attaches its replica key and its leader keys to the session, so etcd deletes them all if the process dies or is cut off.
/// </summary>
/// <remarks>
/// <para>
/// When a session has expired, this class starts another with a new <see cref="Id"/>. The old session's keys do not come back. So
/// a caller that attaches a key must remember the id that it used, and must pass that id to <see cref="IsSurelyAlive"/> before it
/// relies on the key.
/// </para>
/// <para>
/// The session has a connection of its own, so that one domain's large or failed call cannot cost every domain its leader.
/// </para>
/// </remarks>
internal sealed class EtcdSession : IDisposable
{
    private const double RenewalsPerTtl = 6;

    // Only 95% of the TTL is relied on, in case this machine's clock runs slower than etcd's.
    private const long TrustedMsPerTtlSecond = 950;

    private static readonly EtcdLease NoLease = new(Id: 0, RequestedMs: 0, TtlSeconds: 0);

    private readonly EtcdConnection _connection;
    private readonly int _ttlSeconds;
    private volatile EtcdLease _lease = NoLease;
    private volatile string? _lastError;

    public EtcdSession(EtcdOptions options, EtcdLogin login)
    {
        _connection = new EtcdConnection(options, login);
        _ttlSeconds = options.SessionSeconds;
        try
        {
            _lease = RequestNewLease();
        }
        catch (StoreException error) when (EtcdConnection.StatusCodeOf(error) == StatusCode.ResourceExhausted)
        {
            // An etcd that is out of space grants no lease, but can still be read. The thread below keeps asking.
            _lastError = error.Message;
        }
        catch
        {
            _connection.Dispose();
            throw;
        }

        // Renewals have a thread of their own, so that a busy thread pool delays them as little as possible.
        new Thread(KeepAliveUntilClosed) { Name = "etcd session", IsBackground = true }.Start();
    }

    /// <summary>The id of the latest etcd lease, which may have expired. It is zero until etcd has granted one.</summary>
    public long Id => _lease.Id;

    /// <summary>Why the last attempt to get or renew the lease failed, or null if it succeeded.</summary>
    public string? LastError => _lastError;

    private TimeSpan RenewalPeriod => TimeSpan.FromSeconds(_ttlSeconds / RenewalsPerTtl);

    /// <summary>Returns the id to attach a key to. It is never zero, which to etcd would mean that the key stays for ever.</summary>
    /// <exception cref="StoreException">There is no lease yet.</exception>
    public long RequireId()
    {
        var id = Id;
        if (id == NoLease.Id)
        {
            throw new StoreException(_lastError ?? "etcd has not granted a session");
        }

        return id;
    }

    /// <summary>Whether this is the current session's id, and its TTL cannot have run out in etcd yet.</summary>
    /// <remarks>
    /// This needs no call to etcd. The TTL is counted from before the last successful renewal was sent, on a monotonic clock that
    /// keeps running while the process is paused. The result therefore turns false before etcd expires the session. False means
    /// only that the session may have expired: it turns true again if a later renewal succeeds.
    /// </remarks>
    public bool IsSurelyAlive(long id)
    {
        var lease = _lease;
        return lease.Id == id && Environment.TickCount64 < lease.TrustedUntilMs;
    }

    /// <summary>Revokes the lease, so that other replicas need not wait for it to expire.</summary>
    public void Dispose()
    {
        try
        {
            var request = new LeaseRevokeRequest { ID = RequireId() };
            _connection.Call((etcd, call) => etcd.LeaseRevoke(request, call.Headers, call.Deadline), retryFor: RenewalPeriod);
        }
        catch (StoreException)
        {
            // The lease will expire by itself.
        }

        _connection.Dispose();
    }

    private EtcdLease RequestNewLease()
    {
        var requestedMs = Environment.TickCount64;
        var request = new LeaseGrantRequest { TTL = _ttlSeconds };
        var response = _connection.Call((etcd, call) => etcd.LeaseGrant(request, call.Headers, call.Deadline));
        return new EtcdLease(response.ID, requestedMs, response.TTL);
    }

    private void KeepAliveUntilClosed()
    {
        while (!_connection.Closed.WaitHandle.WaitOne(RenewalPeriod))
        {
            try
            {
                var lease = Renew();
                if (lease.TtlSeconds <= 0)
                {
                    lease = RequestNewLease();
                }

                _lease = lease;
                _lastError = null;
            }
            catch (StoreException error)
            {
                // If the failures go on, IsSurelyAlive turns false by itself.
                _lastError = error.Message;
            }
        }
    }

    /// <returns>The renewed lease. Its TTL is not positive if there is no lease yet, or if etcd no longer knows it.</returns>
    private EtcdLease Renew()
    {
        if (Id == NoLease.Id)
        {
            return NoLease;
        }

        return _connection.Call((etcd, call) => SendRenewalAsync(etcd, call).GetAwaiter().GetResult(), firstTimeout: 2 * RenewalPeriod);
    }

    /// <summary>etcd renews leases only through a stream, so this opens one for a single request.</summary>
    private async Task<EtcdLease> SendRenewalAsync(EtcdClient etcd, CallOptions options)
    {
        var leaseClient = etcd.GetConnection().LeaseClient;
        var requestedMs = Environment.TickCount64;
        using var call = leaseClient.LeaseKeepAlive(options);
        await call.RequestStream.WriteAsync(new LeaseKeepAliveRequest { ID = Id });
        await call.RequestStream.CompleteAsync();

        var hasAnswer = await call.ResponseStream.MoveNext(CancellationToken.None);
        if (!hasAnswer)
        {
            // The connection treats this as a failed call, and tries the next member.
            throw new OperationCanceledException();
        }

        return new EtcdLease(Id, requestedMs, call.ResponseStream.Current.TTL);
    }

    /// <summary>An etcd lease as of its last grant or renewal.</summary>
    /// <param name="RequestedMs">The <see cref="Environment.TickCount64"/> just before the request was sent.</param>
    private sealed record EtcdLease(long Id, long RequestedMs, long TtlSeconds)
    {
        public long TrustedUntilMs { get; } = RequestedMs + (TtlSeconds * TrustedMsPerTtlSecond);
    }
}
