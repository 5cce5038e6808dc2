using Etcdserverpb;
using Grpc.Core;

namespace AdmissionControl.Storage;

/// <summary>
/// This process's etcd lease, which its keys vanish with. When one has expired it takes another. It has a connection of its own,
/// so that no large or failed call of a domain can cost every domain its leader.
/// </summary>
internal sealed class EtcdSession : IDisposable
{
    private static readonly Lease None = new(0, 0, 0);

    private readonly EtcdLink _link;
    private readonly int _seconds;
    private volatile Lease _lease = None;
    private volatile string? _trouble;

    public EtcdSession(EtcdOptions options, EtcdLogin login)
    {
        _link = new EtcdLink(options, login);
        _seconds = options.SessionSeconds;
        try
        {
            _lease = Grant();
        }
        catch (StoreException error) when (EtcdLink.CodeOf(error) == StatusCode.ResourceExhausted)
        {
            // An etcd that is out of space grants no lease, but can be read. The thread below goes on asking.
            _trouble = error.Message;
        }
        catch
        {
            _link.Dispose();
            throw;
        }

        // A thread of its own, so that a busy thread pool delays it as little as can be.
        new Thread(KeepAlive) { Name = "etcd session", IsBackground = true }.Start();
    }

    /// <summary>Zero until etcd has granted one.</summary>
    public long Id => _lease.Id;

    /// <summary>Why the lease could not be taken or renewed the last time, if it could not.</summary>
    public string? Trouble => _trouble;

    private TimeSpan Period => TimeSpan.FromSeconds(_seconds / 6.0);

    /// <summary>The id to put a key on. To etcd, zero would mean that the key never goes.</summary>
    /// <exception cref="StoreException">There is no lease yet.</exception>
    public long RequireId()
    {
        var id = Id;
        if (id == None.Id)
        {
            throw new StoreException(_trouble ?? "etcd has not granted a session");
        }

        return id;
    }

    /// <summary>Whether etcd cannot yet have ended this lease, by our own clock, which runs on while the process is paused.</summary>
    public bool Holds(long id)
    {
        var lease = _lease;
        return lease.Id == id && Environment.TickCount64 < lease.UntilMs;
    }

    public void Dispose()
    {
        try
        {
            var request = new LeaseRevokeRequest { ID = RequireId() };
            _link.Call((etcd, call) => etcd.LeaseRevoke(request, call.Headers, call.Deadline), patience: Period);
        }
        catch (StoreException)
        {
            // It expires by itself.
        }

        _link.Dispose();
    }

    private Lease Grant()
    {
        var asked = Environment.TickCount64;
        var granted = _link.Call((etcd, call) => etcd.LeaseGrant(new LeaseGrantRequest { TTL = _seconds }, call.Headers, call.Deadline));
        return new Lease(granted.ID, asked, granted.TTL);
    }

    private void KeepAlive()
    {
        while (!_link.Closed.WaitHandle.WaitOne(Period))
        {
            try
            {
                var renewed = Renew();
                _lease = renewed.Seconds > 0 ? renewed : Grant();
                _trouble = null;
            }
            catch (StoreException error)
            {
                // Holds turns false meanwhile.
                _trouble = error.Message;
            }
        }
    }

    /// <returns>A lease of no seconds if etcd does not know it.</returns>
    private Lease Renew()
    {
        if (Id == None.Id)
        {
            return None;
        }

        return _link.Call(
            (etcd, call) => RenewAsync(etcd.GetConnection().LeaseClient, call).GetAwaiter().GetResult(), firstTry: 2 * Period);
    }

    private async Task<Lease> RenewAsync(Etcdserverpb.Lease.LeaseClient leases, CallOptions options)
    {
        var asked = Environment.TickCount64;
        using var call = leases.LeaseKeepAlive(options);
        await call.RequestStream.WriteAsync(new LeaseKeepAliveRequest { ID = Id });
        await call.RequestStream.CompleteAsync();
        return await call.ResponseStream.MoveNext(CancellationToken.None)
            ? new Lease(Id, asked, call.ResponseStream.Current.TTL)
            : throw new OperationCanceledException();
    }

    private sealed record Lease(long Id, long AskedMs, long Seconds)
    {
        // A little short, for clocks that run at different rates.
        public long UntilMs { get; } = AskedMs + (Seconds * 950);
    }
}
