using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>The units that an admitted request holds. The lease renews itself until it is released, disposed of or lost.</summary>
public sealed class Lease : IAsyncDisposable
{
    private const int MaxMoveAttempts = 3;

    private readonly LeaseServices _services;
    private readonly CancellationTokenSource _lost = new();
    private volatile bool _released;

    internal Lease(string id, string label, LeaseState state, TimeSpan ttl, LeaseServices services)
    {
        Id = id;
        Label = label;
        Ttl = ttl;
        Tracker = new LeaseStateTracker(state, () => services.BreakHandlers.TryRaise(this));
        _services = services;
    }

    /// <summary>The id that the service gave the lease.</summary>
    public string Id { get; }

    /// <summary>The <see cref="PathRequest.Label"/> that the lease was asked with. It is empty if there was none.</summary>
    public string Label { get; }

    /// <summary>
    /// All that the lease holds, and whether it is broken. Each change replaces it as a whole, so read it once to see one revision.
    /// <see cref="Pattern"/>, <see cref="Hops"/> and <see cref="Uses"/> are those of the latest state.
    /// </summary>
    public LeaseState State => Tracker.State;

    /// <summary>For a request type, the pattern to use. It is empty for a <see cref="PathRequest"/>.</summary>
    public string Pattern => State.Pattern;

    /// <summary>The path to use, from source to target. A request type has hops only if its pattern's pools form a path.</summary>
    public IReadOnlyList<Hop> Hops => State.Hops;

    /// <summary>The units that the lease holds, by pool.</summary>
    public IReadOnlyDictionary<string, long> Uses => State.Uses;

    /// <summary>
    /// Cancelled when the units may no longer be yours: the service has ended the lease, its TTL ran out with no renewal, or the
    /// client was disposed of. Take the flow down when that happens. Releasing the lease does not cancel this token.
    /// </summary>
    public CancellationToken Lost => _lost.Token;

    internal TimeSpan Ttl { get; }

    /// <summary>Whether renewals must name the TTL, because the lease may have been granted with another.</summary>
    internal bool RenewsWithOwnTtl { get; init; }

    internal LeaseStateTracker Tracker { get; }

    internal TurnQueue ModifyTurns { get; } = new();

    /// <summary>The time, by <see cref="LeaseRenewer.Now"/>, before which the lease cannot expire. The renewer's lock guards it.</summary>
    internal TimeSpan HeldUntil { get; set; }

    /// <summary>Resizes the lease, or changes its limits or its path, in one step. Calls on one lease take effect in order.</summary>
    /// <remarks>If it is cancelled or the service stays out of reach, the change may have been made. Call again to find out.</remarks>
    /// <exception cref="RpcException">
    /// The change is bad, or the service stayed out of reach. The status is <see cref="StatusCode.Aborted"/> if the lease had changed
    /// without this object's knowledge. <see cref="State"/> is then up to date, and you may call again.
    /// </exception>
    public async Task<Modification> ModifyAsync(LeaseChange change, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(change);
        return await _services.Modifier.ModifyAsync(this, change.ToMessage(Id), maxAttempts: 1, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Moves the lease if its path is down or no longer fits, and otherwise leaves it there. It also frees a path that was held through
    /// <see cref="LeaseChange.KeepOld"/>. The moves of many leases share a batch if you start them all before you await any.
    /// </summary>
    /// <remarks>If it is cancelled or the service stays out of reach, the lease may have moved. Call again to find out.</remarks>
    /// <exception cref="RpcException">The service stayed out of reach.</exception>
    public Task<Modification> MoveAsync(CancellationToken cancellationToken = default) =>
        _services.Modifier.ModifyAsync(this, new ModifyRequest { LeaseId = Id }, MaxMoveAttempts, cancellationToken);

    /// <summary>Frees the lease's units. Take the flow down first.</summary>
    /// <exception cref="RpcException">The service could not be told. The lease is no longer renewed, so it ends by its TTL.</exception>
    public async Task ReleaseAsync(CancellationToken cancellationToken = default)
    {
        _services.Renewer.Remove(this);
        if (!_released)
        {
            await _services.Connection.ReleaseAsync(new ReleaseRequest { LeaseId = Id }, cancellationToken).ConfigureAwait(false);
            _released = true;
        }
    }

    /// <summary>Releases the lease as <see cref="ReleaseAsync"/> does, but never throws.</summary>
    public async ValueTask DisposeAsync() => await ReleaseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Cancels <see cref="Lost"/>. Its callbacks run on another thread, so that none can delay other renewals.</summary>
    internal void MarkLost() => _ = _lost.CancelAsync();
}
