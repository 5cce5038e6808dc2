using System.Runtime.InteropServices;

namespace AdmissionControl.Core;

/// <summary>
/// Grants, renews and ends the leases of one domain. It is a deterministic state machine with no I/O, clock or lock: a command
/// and the time go in, and an answer and <see cref="Records"/> come out.
/// </summary>
/// <remarks>
/// <para>A command takes effect in memory at once. Making it durable is up to the caller, which has these duties:</para>
/// <list type="number">
/// <item>Make one call at a time. The only exception is <see cref="Prepare"/>.</item>
/// <item>Pass a time, in milliseconds, that never runs backwards. This is called the ledger's time.</item>
/// <item>After each call, hand the <see cref="Records"/> to the journal, in order, and then call <see cref="ClearRecords"/>.</item>
/// <item>
/// Hold each answer back until its records and all earlier ones are stored. This applies even to an answer that made no record,
/// such as a repeated grant, because it may depend on a record that is not stored yet. Later commands may run meanwhile.
/// </item>
/// <item>
/// If records cannot be stored, discard the ledger, because it is then ahead of the store. Fail the answers that were held back.
/// </item>
/// </list>
/// <para>
/// To recover after a restart, a failed write or a takeover, replay the stored records into a <see cref="LeaseTable"/>, construct
/// a ledger on it, restore any capacities and link states, and call <see cref="Resume"/>.
/// </para>
/// </remarks>
/// <param name="leases">
/// An empty table, or one rebuilt from the records of an earlier ledger. From here on, only this ledger may change it.
/// </param>
public sealed partial class Ledger(LedgerLimits limits, Plan plan, int planVersion, LeaseTable leases)
{
    // Bounds the pause when very many leases expire together. Those that have to wait only keep their units a little longer.
    private const int SweepBatchSize = 1024;

    private readonly IndexedLeaseTable _table = new(leases);
    private readonly List<LedgerRecord> _records = [];
    private readonly List<LostLease> _lostLeases = [];
    private readonly Dictionary<string, long> _capacityOverrides = [];
    private PreparedPlan _plan = PreparedPlan.CreateFirst(plan, planVersion, leases);

    public int LiveLeases => _table.Live.Count;

    /// <summary>The changes since <see cref="ClearRecords"/>. A durable caller must store them before it passes an answer on.</summary>
    public ReadOnlySpan<LedgerRecord> Records => CollectionsMarshal.AsSpan(_records);

    /// <summary>Every lease has a slot below this number, and keeps that slot for life.</summary>
    public int Slots => leases.Slots;

    /// <summary>The leases that the <see cref="Records"/> revoke or expire, of which their holders may want to be told.</summary>
    internal ReadOnlySpan<LostLease> LostLeases => CollectionsMarshal.AsSpan(_lostLeases);

    public void ClearRecords()
    {
        _records.Clear();
        _lostLeases.Clear();
    }

    /// <summary>Returns the lease in a slot, or null if the slot is empty or its lease has ended.</summary>
    public LeaseState? LiveLeaseIn(int slot) => leases[slot].IsLive ? GetState(slot) : null;

    /// <summary>Returns a lease, or null if it is unknown, has ended or is past its TTL.</summary>
    internal LeaseState? FindLiveLease(LeaseId id, long nowMs) => leases.Contains(id) ? LiveLeaseAt(id.Slot, nowMs) : null;

    /// <summary>The same for the lease that was granted to a request id.</summary>
    internal LeaseState? FindLiveLease(RequestKey request, long nowMs) =>
        _table.Requests.TryFind(request, out var slot) ? LiveLeaseAt(slot, nowMs) : null;

    /// <summary>
    /// Decides a request and, if it is admitted, takes its units in the same step. A request id that is already known gets its
    /// first grant again and takes nothing more. A block is not remembered.
    /// </summary>
    public DecideResult Decide(in DecideCommand command, long nowMs)
    {
        Sweep(nowMs);

        if (!command.Request.IsNone && _table.Requests.TryFind(command.Request, out var knownSlot))
        {
            return AnswerRepeatedRequest(command, knownSlot, nowMs);
        }

        if (command.Route is { } route)
        {
            return DecideRoute(command, route, nowMs);
        }

        if (!_plan.TryFindRequestType(command.RequestType, out var requestType))
        {
            return new DecideResult(DecideOutcome.UnknownRequestType, _plan.Version);
        }

        var decision = _plan.Rule.Decide(requestType, _plan.Occupancy);
        if (decision.Admitted && LiveLeases >= limits.MaxLiveLeases)
        {
            return new DecideResult(DecideOutcome.TooManyLeases, _plan.Version);
        }

        _plan.Meter.CountDecision(requestType, decision.Reason);
        if (!decision.Admitted)
        {
            return new DecideResult(DecideOutcome.Decided, _plan.Version, decision.Reason);
        }

        var slot = GrantLease(command, decision.Pattern, nowMs);
        return new DecideResult(DecideOutcome.Decided, _plan.Version, decision.Reason, GetState(slot));
    }

    /// <summary>Ends a lease at its holder's request, and frees its units.</summary>
    /// <returns>Whether this call ended the lease. It is false if the lease is unknown, had ended, or was past its TTL.</returns>
    public bool Release(LeaseId id, long nowMs)
    {
        if (!leases.Contains(id))
        {
            return false;
        }

        return EndIfLive(RecordKind.Released, id.Slot, nowMs);
    }

    /// <summary>Releases the lease that was granted to a request id.</summary>
    /// <returns>Whether this call ended a lease.</returns>
    public bool Release(RequestKey request, long nowMs)
    {
        if (!_table.Requests.TryFind(request, out var slot))
        {
            return false;
        }

        return EndIfLive(RecordKind.Released, slot, nowMs);
    }

    /// <summary>Ends a lease at an operator's request. It differs from a release only in how it is counted.</summary>
    /// <returns>Whether this call ended the lease.</returns>
    public bool Revoke(LeaseId id, long nowMs)
    {
        if (!leases.Contains(id))
        {
            return false;
        }

        return EndIfLive(RecordKind.Revoked, id.Slot, nowMs);
    }

    /// <summary>Restarts a lease's TTL.</summary>
    /// <param name="ttlMs">The TTL to count from now, or null for the one that the lease was granted with.</param>
    /// <returns>The new expiry time, or null if the lease has ended or is unknown.</returns>
    public long? Renew(LeaseId id, uint? ttlMs, long nowMs)
    {
        if (!leases.Contains(id))
        {
            return null;
        }

        ExpireIfDue(id.Slot, nowMs);
        if (!leases[id.Slot].IsLive)
        {
            return null;
        }

        var dueMs = nowMs + (ttlMs ?? leases[id.Slot].TtlMs);
        ApplyAndRecord(new LedgerRecord(RecordKind.Renewed, id.Slot, dueMs));
        return dueMs;
    }

    /// <summary>
    /// Expires the leases that are due and forgets old request ids, up to one batch in all. Each decision does this too, but the
    /// caller must also call it regularly so that leases expire while no requests arrive.
    /// </summary>
    /// <returns>Whether more may be waiting.</returns>
    public bool Sweep(long nowMs)
    {
        for (var swept = 0; swept < SweepBatchSize; swept++)
        {
            if (!IsExpirySuspended && _table.Live.TryPeekDue(nowMs, out var slot))
            {
                Expire(slot, nowMs);
            }
            else if (_table.Remembered.TryPeek(out slot) && leases[slot].EndMs + limits.RememberEndedMs <= nowMs)
            {
                ApplyAndRecord(new LedgerRecord(RecordKind.Forgotten, slot));
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Releases by request id, for a client that has given up waiting for a decision. An unknown id is remembered like that of an
    /// ended lease, so that the request takes nothing if it still arrives.
    /// </summary>
    /// <returns>Whether this call ended a lease.</returns>
    internal bool Cancel(RequestKey request, long nowMs)
    {
        if (_table.Requests.TryFind(request, out var slot))
        {
            return EndIfLive(RecordKind.Released, slot, nowMs);
        }

        ForgetOldestIfAtLimit();
        var placeholder = new Lease { Grant = Grant.Empty, Request = request, StartMs = nowMs, EndMs = nowMs, Stage = LeaseStage.Ended };
        ApplyAndRecord(new LedgerRecord(RecordKind.Granted, _table.NextFreeSlot, nowMs, placeholder));
        return false;
    }

    /// <returns>The slot of the new lease.</returns>
    private int GrantLease(in DecideCommand command, int pattern, long nowMs)
    {
        // Capacity is checked again here, in every build, so that no bug in the decision rule's short cuts can overbook a pool.
        if (!_plan.Occupancy.HasRoomFor(pattern))
        {
            throw new InvalidOperationException($"A grant of pattern {pattern} would pass a capacity.");
        }

        _plan.Meter.CountLeaseChange(pattern, otherLeases: _plan.Occupancy.Live[pattern], RecordKind.Granted, nowMs);
        _plan.Occupancy.Take(pattern);
        return AddLease(command, _plan.Grants[pattern].ForLease(command.Label), nowMs);
    }

    /// <summary>Records a new lease, whose units the caller has taken.</summary>
    /// <returns>The slot of the lease.</returns>
    private int AddLease(in DecideCommand command, Grant grant, long nowMs)
    {
        var slot = _table.NextFreeSlot;
        var lease = new Lease
        {
            Grant = grant,
            Secret = command.Secret,
            Request = command.Request,
            EndMs = nowMs + command.TtlMs,
            TtlMs = command.TtlMs,
            PlanVersion = _plan.Version,
            Holder = command.Holder,
            StartMs = nowMs,
        };

        ApplyAndRecord(new LedgerRecord(RecordKind.Granted, slot, lease.EndMs, lease));
        return slot;
    }

    private DecideResult AnswerRepeatedRequest(in DecideCommand command, int slot, long nowMs)
    {
        if (leases[slot].Grant!.IsEmpty)
        {
            return new DecideResult(DecideOutcome.Cancelled, _plan.Version);
        }

        ExpireIfDue(slot, nowMs);

        var lease = GetState(slot);
        var outcome = command.IsRepeatOf(lease, _plan.Plan.Model) ? DecideOutcome.Repeated : DecideOutcome.RequestIdConflict;
        return new DecideResult(outcome, leases[slot].PlanVersion, DecisionReason.Admitted, lease);
    }

    /// <returns>Whether the lease was live and within its TTL, and so was ended as <paramref name="kind"/> says.</returns>
    private bool EndIfLive(RecordKind kind, int slot, long nowMs)
    {
        ExpireIfDue(slot, nowMs);
        if (!leases[slot].IsLive)
        {
            return false;
        }

        CountEndInMeter(kind, slot, nowMs);
        EndLease(kind, slot, nowMs);
        return true;
    }

    /// <summary>A lease is over at its expiry time even if no sweep has reached it, so each command on a lease calls this first.</summary>
    private void ExpireIfDue(int slot, long nowMs)
    {
        if (IsDue(slot, nowMs))
        {
            Expire(slot, nowMs);
        }
    }

    private bool IsDue(int slot, long nowMs) => leases[slot].IsLive && leases[slot].EndMs <= nowMs && !IsExpirySuspended;

    private LeaseState? LiveLeaseAt(int slot, long nowMs) => IsDue(slot, nowMs) ? null : LiveLeaseIn(slot);

    private void Expire(int slot, long nowMs)
    {
        CountEndInMeter(RecordKind.Expired, slot, nowMs);
        EndLease(RecordKind.Expired, slot, leases[slot].EndMs);
    }

    /// <summary>This must come before <see cref="EndLease"/>, while the occupancy still counts the lease.</summary>
    private void CountEndInMeter(RecordKind kind, int slot, long nowMs)
    {
        var grant = leases[slot].Grant!;
        if (grant.Route is not null)
        {
            CountRouteChange(grant, kind, nowMs);
            return;
        }

        var pattern = grant.PatternHandle.Position;
        _plan.Meter.CountLeaseChange(pattern, otherLeases: _plan.Occupancy.Live[pattern] - 1, kind, nowMs);
        CountCostOfNamedUnits(grant, kind, nowMs);
    }

    /// <summary>Frees a live lease's units and records its end.</summary>
    private void EndLease(RecordKind kind, int slot, long endMs)
    {
        if (!leases[slot].Request.IsNone)
        {
            ForgetOldestIfAtLimit();
        }

        if (kind != RecordKind.Released)
        {
            _lostLeases.Add(new LostLease(kind, GetState(slot)));
        }

        RemoveFromBrokenCount(slot);
        _plan.AddLeases(leases[slot].Grant!, -1);
        ApplyAndRecord(new LedgerRecord(kind, slot, endMs));
    }

    /// <summary>Makes room to remember one more ended lease.</summary>
    private void ForgetOldestIfAtLimit()
    {
        if (_table.Remembered.Count >= Math.Max(1, limits.MaxRememberedEnded))
        {
            ApplyAndRecord(new LedgerRecord(RecordKind.Forgotten, _table.Remembered.Peek()));
        }
    }

    private LeaseState GetState(int slot) => leases[slot].ToState(slot);

    /// <summary>Every change to a lease goes through here, which is why replaying the records rebuilds the same table.</summary>
    private void ApplyAndRecord(in LedgerRecord record)
    {
        _table.Apply(record);
        _records.Add(record);
    }
}
