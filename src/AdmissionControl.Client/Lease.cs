using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>The units that an admitted request holds. The lease renews itself until it is released, disposed of or lost.</summary>
public sealed class Lease : IAsyncDisposable
{
    private readonly Connection _connection;
    private readonly LeaseRenewer _renewer;
    private readonly CancellationTokenSource _lost = new();
    private volatile bool _released;

    internal Lease(DecideResponse response, TimeSpan ttl, Connection connection, LeaseRenewer renewer)
    {
        Id = response.LeaseId;
        Pattern = response.Pattern;
        Hops = response.Hops;
        Uses = response.Uses;
        Ttl = ttl;
        _connection = connection;
        _renewer = renewer;
    }

    /// <summary>The id that the service gave the lease.</summary>
    public string Id { get; }

    /// <summary>For a request type, the pattern to use. It is empty for a <see cref="PathRequest"/>.</summary>
    public string Pattern { get; }

    /// <summary>The path to use, from source to target. A request type has hops only if its pattern's pools form a path.</summary>
    public IReadOnlyList<Hop> Hops { get; }

    /// <summary>The units that the lease holds, by pool.</summary>
    public IReadOnlyDictionary<string, long> Uses { get; }

    /// <summary>
    /// Cancelled when the units may no longer be yours: the service has ended the lease, its TTL ran out with no renewal, or the
    /// client was disposed of. Take the flow down when that happens. Releasing the lease does not cancel this token.
    /// </summary>
    public CancellationToken Lost => _lost.Token;

    internal TimeSpan Ttl { get; }

    /// <summary>The time, by <see cref="LeaseRenewer.Now"/>, before which the lease cannot expire. The renewer's lock guards it.</summary>
    internal TimeSpan HeldUntil { get; set; }

    /// <summary>Frees the lease's units. Take the flow down first.</summary>
    /// <exception cref="RpcException">The service could not be told. The lease is no longer renewed, so it ends by its TTL.</exception>
    public async Task ReleaseAsync(CancellationToken cancellationToken = default)
    {
        _renewer.Remove(this);
        if (!_released)
        {
            await _connection.ReleaseAsync(new ReleaseRequest { LeaseId = Id }, cancellationToken).ConfigureAwait(false);
            _released = true;
        }
    }

    /// <summary>Releases the lease as <see cref="ReleaseAsync"/> does, but never throws.</summary>
    public async ValueTask DisposeAsync() => await ReleaseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Cancels <see cref="Lost"/>. Its callbacks run on another thread, so that none can delay other renewals.</summary>
    internal void MarkLost() => _ = _lost.CancelAsync();
}
