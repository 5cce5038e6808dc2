using System.Runtime.InteropServices;

namespace AdmissionControl.Core;

/// <summary>
/// The lease rules as a deterministic state machine: a command and the time go in, an answer and records come out.
/// The caller makes one call at a time (but see <see cref="Prepare"/>), passes a time that never runs backwards, and
/// takes the <see cref="Records"/> after each call.
/// </summary>
/// <param name="leases">Empty, or rebuilt from the records of an earlier ledger. This one takes it over.</param>
public sealed partial class Ledger(LedgerLimits limits, Plan plan, int planVersion, LeaseTable leases)
{
    // Bounds the pause when very many leases fall due together. Those still waiting only keep their units longer.
    private const int SweepBatch = 1024;

    private readonly LeaseBook _book = new(leases);
    private readonly List<LedgerRecord> _records = [];
    private readonly Dictionary<string, long> _capacities = [];
    private PreparedPlan _plan = PreparedPlan.First(plan, planVersion, leases);

    public int PlanVersion => _plan.Version;

    public DecisionRule Rule => _plan.Rule;

    public int LiveLeases => _book.Live.Count;

    /// <summary>The changes since <see cref="ClearRecords"/>. A durable caller stores them before it passes an answer on.</summary>
    public ReadOnlySpan<LedgerRecord> Records => CollectionsMarshal.AsSpan(_records);

    /// <summary>By pool, the capacities that override the model's.</summary>
    public IReadOnlyDictionary<string, long> Capacities => _capacities;

    public void ClearRecords() => _records.Clear();

    public PoolState[] Pools() => _plan.PoolStates();

    /// <summary>Every lease has a slot below this number, which it keeps for life.</summary>
    public int Slots => leases.Slots;

    public LeaseState? LiveLeaseIn(int slot) => leases[slot].IsLive ? StateOf(slot) : null;

    /// <summary>The slow half of a swap. It changes nothing, and may run beside any call but <see cref="Swap"/>.</summary>
    public PreparedPlan Prepare(Plan next) => _plan.Next(next);

    public void Swap(PreparedPlan next, long nowMs)
    {
        next.TakeOverFrom(_plan);
        next.Meter.TakeOver(_plan.Meter, next.Occupancy.Live, nowMs);
        _plan = next;
        foreach (var (pool, capacity) in _capacities)
        {
            _plan.SetCapacity(pool, capacity);
        }
    }

    /// <summary>Overrides a pool's capacity in this plan and all that follow. It makes no record: the caller stores it.</summary>
    /// <param name="capacity">Null goes back to the model's.</param>
    public void SetCapacity(string pool, long? capacity)
    {
        _capacities.Remove(pool);
        if (capacity is { } units)
        {
            _capacities.Add(pool, units);
        }

        _plan.SetCapacity(pool, capacity);
    }

    public Occupancy CopyOccupancy()
    {
        var copy = new Occupancy(_plan.Plan.Model);
        _plan.Occupancy.CopyTo(copy);
        return copy;
    }

    /// <summary>Since <see cref="Resume"/>, in the order of the serving model's types.</summary>
    public TypeTraffic[] Traffic(long nowMs) => _plan.Meter.TrafficAt(nowMs);

    /// <summary>Since <see cref="Resume"/>.</summary>
    public (double Rewards, double Costs) Earnings(long nowMs) => (_plan.Meter.Rewards, _plan.Meter.CostsAt(nowMs));

    public DecideResult Decide(in DecideCommand command, long nowMs)
    {
        Sweep(nowMs);
        if (!command.Request.IsNone && _book.Requests.TryFind(command.Request, out var known))
        {
            return Repeat(command, known, nowMs);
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
        return new DecideResult(
            DecideOutcome.Decided, _plan.Version, decision.Reason, decision.Admitted ? StateOf(Grant(command, decision.Pattern, nowMs))
                : null);
    }

    /// <summary>Whether this call ended the lease.</summary>
    public bool Release(LeaseId id, long nowMs) => leases.Holds(id) && Release(id.Slot, nowMs);

    public bool Release(RequestKey request, long nowMs) => _book.Requests.TryFind(request, out var slot) && Release(slot, nowMs);

    /// <summary>As a release, but by an operator's hand.</summary>
    public bool Revoke(LeaseId id, long nowMs) => leases.Holds(id) && Release(id.Slot, nowMs, RecordKind.Revoked);

    /// <summary>Restarts a lease's TTL, by default the one that it was granted with.</summary>
    /// <returns>When it now falls due, or null if it has ended or is unknown.</returns>
    public long? Renew(LeaseId id, uint? ttlMs, long nowMs)
    {
        if (!leases.Holds(id))
        {
            return null;
        }

        ExpireIfDue(id.Slot, nowMs);
        if (!leases[id.Slot].IsLive)
        {
            return null;
        }

        var dueMs = nowMs + (ttlMs ?? leases[id.Slot].TtlMs);
        Commit(new LedgerRecord(RecordKind.Renewed, id.Slot, dueMs));
        return dueMs;
    }

    /// <summary>Ends a batch of the leases that are due and forgets a batch of old request ids.</summary>
    /// <returns>Whether more may be waiting.</returns>
    public bool Sweep(long nowMs)
    {
        for (var swept = 0; swept < SweepBatch; swept++)
        {
            if (!IsExpirySuspended && _book.Live.TryPeekDue(nowMs, out var slot))
            {
                Expire(slot, nowMs);
            }
            else if (_book.Remembered.TryPeek(out slot) && leases[slot].EndMs + limits.RememberEndedMs <= nowMs)
            {
                Commit(new LedgerRecord(RecordKind.Forgotten, slot));
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// As a release, for a caller that has given up on a decision. An unknown id is remembered as that of an ended lease would
    /// be, so that the decision takes nothing if it still arrives.
    /// </summary>
    /// <returns>Whether this call ended a lease.</returns>
    internal bool Cancel(RequestKey request, long nowMs)
    {
        if (_book.Requests.TryFind(request, out var slot))
        {
            return Release(slot, nowMs);
        }

        MakeRoomToRemember();
        var closed = new Lease { Grant = Core.Grant.Nothing, Request = request, EndMs = nowMs, Stage = LeaseStage.Ended };
        Commit(new LedgerRecord(RecordKind.Granted, _book.FreeSlot, nowMs, closed));
        return false;
    }

    private int Grant(in DecideCommand command, int pattern, long nowMs)
    {
        // Checked apart from the decision rule, in every build, so that no fault in its short cuts can overbook.
        if (!_plan.Occupancy.HasRoomFor(pattern))
        {
            throw new InvalidOperationException($"A grant of pattern {pattern} would pass a capacity.");
        }

        var (slot, lease) = (_book.FreeSlot, new Lease
        {
            Grant = _plan.Grants[pattern],
            Secret = command.Secret,
            Request = command.Request,
            EndMs = nowMs + command.TtlMs,
            TtlMs = command.TtlMs,
            PlanVersion = _plan.Version,
        });
        _plan.Meter.CountLease(pattern, _plan.Occupancy.Live[pattern], RecordKind.Granted, nowMs);
        _plan.Occupancy.Take(pattern);
        Commit(new LedgerRecord(RecordKind.Granted, slot, lease.EndMs, lease));
        return slot;
    }

    private DecideResult Repeat(in DecideCommand command, int slot, long nowMs)
    {
        if (leases[slot].Grant!.IsNothing)
        {
            return new DecideResult(DecideOutcome.Cancelled, _plan.Version);
        }

        ExpireIfDue(slot, nowMs);
        var lease = StateOf(slot);
        var same = lease.Grant.RequestType == command.RequestType && lease.TtlMs == command.TtlMs;
        return new DecideResult(
            same ? DecideOutcome.Repeated : DecideOutcome.RequestIdConflict, leases[slot].PlanVersion, DecisionReason.Admitted, lease);
    }

    private bool Release(int slot, long nowMs, RecordKind how = RecordKind.Released)
    {
        ExpireIfDue(slot, nowMs);
        var live = leases[slot].IsLive;
        if (live)
        {
            MeterEnd(how, slot, nowMs);
            End(how, slot, nowMs);
        }

        return live;
    }

    // A lease is over at its due time whether or not a sweep has reached it.
    private void ExpireIfDue(int slot, long nowMs)
    {
        if (leases[slot].IsLive && leases[slot].EndMs <= nowMs && !IsExpirySuspended)
        {
            Expire(slot, nowMs);
        }
    }

    private void Expire(int slot, long nowMs)
    {
        MeterEnd(RecordKind.Expired, slot, nowMs);
        End(RecordKind.Expired, slot, leases[slot].EndMs);
    }

    private void MeterEnd(RecordKind how, int slot, long nowMs)
    {
        var pattern = leases[slot].Grant!.PatternAccount.Position;
        _plan.Meter.CountLease(pattern, _plan.Occupancy.Live[pattern] - 1, how, nowMs);
    }

    private void End(RecordKind how, int slot, long endMs)
    {
        if (!leases[slot].Request.IsNone)
        {
            MakeRoomToRemember();
        }

        _plan.Count(leases[slot].Grant!, -1);
        Commit(new LedgerRecord(how, slot, endMs));
    }

    private void MakeRoomToRemember()
    {
        if (_book.Remembered.Count >= Math.Max(1, limits.MaxRememberedEnded))
        {
            Commit(new LedgerRecord(RecordKind.Forgotten, _book.Remembered.Peek()));
        }
    }

    private LeaseState StateOf(int slot)
    {
        ref readonly var lease = ref leases[slot];
        return new LeaseState(new LeaseId(slot, lease.Secret), lease.Grant!, lease.TtlMs, lease.EndMs, !lease.IsLive);
    }

    private void Commit(in LedgerRecord record)
    {
        _book.Apply(record);
        _records.Add(record);
    }
}
