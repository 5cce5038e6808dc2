using AdmissionControl.Core;

namespace AdmissionControl.Tests.Storage;

/// <summary>
/// What callers have been told, and so may rely on after any crash. This is the oracle of <see cref="FaultSimulation"/>. It learns
/// only from the requests that callers send and the answers to them. An answer that is lost promises nothing, and leaves its change in
/// doubt.
/// </summary>
internal sealed class AcknowledgedState
{
    private readonly Dictionary<LeaseId, AcknowledgedLease> _leases = [];
    private readonly HashSet<LeaseId> _ended = [];
    private readonly Dictionary<NetworkElement, PossibleStates> _linkStates = [];
    private readonly Dictionary<string, PossibleStates> _overrides = [];

    // The step of the latest request that could have shortened each lease. A key is a lease id or a request id.
    private readonly Dictionary<object, int> _lastShorteningStep = [];

    /// <summary>How many times a caller has been told an expiry that it can rely on.</summary>
    public int Acknowledgements { get; private set; }

    /// <summary>The version of the latest plan whose swap was acknowledged.</summary>
    public long PlanVersion { get; set; }

    public bool Knows(LeaseId id) => _leases.ContainsKey(id);

    /// <summary>The grants that a lease may have, as <see cref="LeaseView"/> describes them.</summary>
    public PossibleStates? FindStatesOf(LeaseId id) => _leases.GetValueOrDefault(id)?.Grants;

    /// <summary>Whether a link or a node may be up, as text.</summary>
    public PossibleStates StatesOf(NetworkElement element)
    {
        _linkStates.TryAdd(element, new PossibleStates($"{true}"));
        return _linkStates[element];
    }

    /// <summary>The overrides that a pool may have, as text, which is empty for none.</summary>
    public PossibleStates StatesOfOverride(string pool)
    {
        _overrides.TryAdd(pool, new PossibleStates(""));
        return _overrides[pool];
    }

    /// <summary>Records a revision as it is made. It is in doubt until an answer tells of it.</summary>
    public void RecordModification(int step, LeaseState lease) => _leases[lease.Id].Grants.RecordCall(step, Describe(lease));

    public void RecordModifyAnswer(int step, LeaseState lease) => _leases[lease.Id].Grants.RecordAnswer(step, Describe(lease));

    /// <summary>Records a release or renewal as it is sent. It may take effect even if its answer never arrives.</summary>
    /// <param name="leaseOrRequest">The <see cref="LeaseId"/> or <see cref="RequestKey"/> that it names.</param>
    /// <param name="mayEndMs">The time at which the lease ends if it does take effect.</param>
    public void RecordSent(int step, object leaseOrRequest, long mayEndMs)
    {
        _lastShorteningStep[leaseOrRequest] = step;
        foreach (var held in _leases.Values)
        {
            if (leaseOrRequest.Equals(held.Lease.Id) || leaseOrRequest.Equals(held.Request))
            {
                held.GuaranteedUntilMs = Math.Min(held.GuaranteedUntilMs, mayEndMs);
            }
        }
    }

    /// <summary>Records the answer to a decision that was requested at the given step and time.</summary>
    public void RecordGrant(int step, long nowMs, RequestKey request, LeaseState lease)
    {
        Assert.DoesNotContain(_leases.Values, IsAnotherLiveLeaseOfTheRequest);
        if (lease.Ended)
        {
            RecordEnd(lease.Id);
            return;
        }

        _leases.TryAdd(lease.Id, new AcknowledgedLease(lease, request));
        _leases[lease.Id].Grants.RecordAnswer(step, Describe(lease));
        RecordExpiry(step, lease.Id, lease.EndMs);

        bool IsAnotherLiveLeaseOfTheRequest(AcknowledgedLease held)
        {
            var hasSameRequestId = !request.IsNone && held.Request == request;
            return hasSameRequestId && held.GuaranteedUntilMs > nowMs && held.Lease.Id != lease.Id;
        }
    }

    /// <summary>Records the expiry in the answer to a request of the given step, unless a later request may have changed it.</summary>
    public void RecordExpiry(int step, LeaseId id, long untilMs)
    {
        if (!_leases.TryGetValue(id, out var held))
        {
            return;
        }

        var isSuperseded = _lastShorteningStep.GetValueOrDefault(id) > step || _lastShorteningStep.GetValueOrDefault(held.Request) > step;
        if (!isSuperseded)
        {
            held.GuaranteedUntilMs = untilMs;
            Acknowledgements++;
        }
    }

    /// <summary>Records an answer which says that the lease has ended.</summary>
    public void RecordEnd(LeaseId id) => _ended.Add(id);

    /// <summary>Asserts that the ledger's live leases agree with everything that callers have been told.</summary>
    public void Check(Dictionary<LeaseId, LeaseState> live, long nowMs)
    {
        foreach (var (id, held) in _leases)
        {
            // A crash may set the ledger's time back to its last entry, so a guarantee that has run out is cleared for good.
            if (held.GuaranteedUntilMs <= nowMs)
            {
                held.GuaranteedUntilMs = 0;
            }

            if (held.GuaranteedUntilMs > 0)
            {
                Assert.True(live.TryGetValue(id, out var lease) && lease.EndMs >= held.GuaranteedUntilMs, "An acknowledged lease is lost.");
            }
        }

        foreach (var lease in live.Values)
        {
            if (_leases.TryGetValue(lease.Id, out var held))
            {
                held.Grants.Check(Describe(lease));
                Assert.True(lease.Holder == held.Lease.Holder && lease.StartMs == held.Lease.StartMs, "A holder or a start has changed.");
            }
        }

        Assert.False(live.Keys.Any(_ended.Contains), "A lease that was said to have ended is live.");
    }

    /// <summary>Asserts the same of the links that are down and the capacity overrides.</summary>
    public void CheckSettings(Ledger ledger)
    {
        foreach (var (element, states) in _linkStates)
        {
            states.Check($"{!ledger.DownElements.Contains(element)}");
        }

        foreach (var (pool, states) in _overrides)
        {
            states.Check(ledger.Capacities.TryGetValue(pool, out var capacity) ? $"{capacity}" : "");
        }

        Assert.True(ledger.DownElements.All(_linkStates.ContainsKey), "Something is down that nobody set down.");
        Assert.True(ledger.Capacities.Keys.All(_overrides.ContainsKey), "A pool has an override that nobody set.");
    }

    private static string Describe(LeaseState lease) => LeaseView.Of(lease.Grant).Description;

    private sealed record AcknowledgedLease(LeaseState Lease, RequestKey Request)
    {
        /// <summary>The lease must be live until this time. Zero means that nothing is guaranteed.</summary>
        public long GuaranteedUntilMs { get; set; }

        public PossibleStates Grants { get; } = new(Describe(Lease));
    }
}
