namespace AdmissionControl.Core;

// Outages. A holder cannot renew while the service is down, so a lease whose TTL runs out meanwhile keeps its units. When the
// service is back, the lease gets a grace period in which to renew.
public sealed partial class Ledger
{
    /// <summary>Whether leases stay live past their TTL. It is true from <see cref="BeginOutage"/> to <see cref="EndOutage"/>.</summary>
    internal bool IsExpirySuspended { get; private set; }

    /// <summary>When the next live lease expires, or null if there is none.</summary>
    internal long? NextDueMs => _table.Live.FirstDueMs;

    /// <summary>
    /// Starts a ledger that was rebuilt after a restart or a takeover. The caller must call this before any command, because a
    /// command would expire the leases whose TTL ran out during the outage.
    /// </summary>
    /// <remarks>
    /// Each such lease gets a grace period in which to renew. A lease that has already had one since its last renewal expires
    /// instead, because frequent restarts would otherwise keep it for ever. This makes records, as a command does.
    /// </remarks>
    /// <returns>The number of leases that got a grace period.</returns>
    public int Resume(long nowMs)
    {
        // The meters start afresh here, so they are not told of the leases that end.
        var gracedCount = GraceDueLeases(nowMs, expire: slot => EndLease(RecordKind.Expired, slot, leases[slot].EndMs));
        _plan.Meter.TakeOver(previous: null, _plan.Occupancy.Live, _plan.CostRateOfAllRoutes(), nowMs);
        RestartRouteMeter(nowMs);
        return gracedCount;
    }

    /// <summary>Suspends expiry. The caller does this when it cannot answer renewals although this ledger stays in use.</summary>
    internal void BeginOutage() => IsExpirySuspended = true;

    /// <summary>Ends an outage that this ledger has run through, and gives the same grace as <see cref="Resume"/>.</summary>
    /// <returns>The number of leases that got a grace period.</returns>
    internal int EndOutage(long nowMs)
    {
        IsExpirySuspended = false;
        return GraceDueLeases(nowMs, expire: slot => Expire(slot, nowMs));
    }

    /// <summary>
    /// Gives a grace period to the leases that may already be due, for a caller whose time may be behind the true time. That is
    /// the case after a takeover, when the age of the last journal entry is not known exactly.
    /// </summary>
    /// <param name="doubtMs">How far <paramref name="nowMs"/> may be behind.</param>
    /// <returns>The number of leases that got a grace period.</returns>
    internal int GraceLeasesDueWithin(long doubtMs, long nowMs)
    {
        // A lease that outlasts the grace period is left alone, because the grace would shorten it.
        var dueBeforeMs = nowMs + Math.Min(doubtMs, limits.GraceMs);
        if (NextDueMs is not { } firstDueMs || firstDueMs >= dueBeforeMs)
        {
            return 0;
        }

        var gracedCount = 0;
        for (var slot = 0; slot < leases.Slots; slot++)
        {
            ref readonly var lease = ref leases[slot];
            if (lease.IsLive && lease.Stage == LeaseStage.Live && lease.EndMs < dueBeforeMs)
            {
                GiveGrace(slot, nowMs);
                gracedCount++;
            }
        }

        return gracedCount;
    }

    /// <param name="expire">Ends the lease in a slot. It is called for each lease that is due and gets no grace.</param>
    private int GraceDueLeases(long nowMs, Action<int> expire)
    {
        var gracedCount = 0;
        while (_table.Live.TryPeekDue(nowMs, out var slot))
        {
            if (leases[slot].Stage == LeaseStage.Graced || limits.GraceMs == 0)
            {
                expire(slot);
            }
            else
            {
                GiveGrace(slot, nowMs);
                gracedCount++;
            }
        }

        return gracedCount;
    }

    private void GiveGrace(int slot, long nowMs) => ApplyAndRecord(new LedgerRecord(RecordKind.Graced, slot, nowMs + limits.GraceMs));
}
