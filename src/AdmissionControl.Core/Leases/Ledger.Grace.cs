namespace AdmissionControl.Core;

// What becomes of the leases that fall due while their holders cannot renew them.
public sealed partial class Ledger
{
    /// <summary>While this is set, leases that fall due stay live. <see cref="EndOutage"/> clears it.</summary>
    internal bool IsExpirySuspended { get; private set; }

    /// <summary>When the first live lease falls due; null if there is none.</summary>
    internal long? NextDueMs => _book.Live.FirstDueMs;

    /// <summary>
    /// The first call after an outage. Each lease that is due gets a grace in which to renew, unless it has had one
    /// since it was last renewed: else frequent restarts would keep it for ever.
    /// </summary>
    /// <returns>How many got one.</returns>
    public int Resume(long nowMs)
    {
        // The meter starts afresh here, so it is not told of the leases that end.
        var graced = GraceDueLeases(nowMs, slot => End(RecordKind.Expired, slot, leases[slot].EndMs));
        _plan.Meter.TakeOver(null, _plan.Occupancy.Live, nowMs);
        return graced;
    }

    /// <summary>For as long as renewals cannot be answered, although this ledger runs on.</summary>
    internal void BeginOutage() => IsExpirySuspended = true;

    /// <summary>Gives the grace of <see cref="Resume"/> after an outage that this ledger has run through.</summary>
    /// <returns>How many leases got one.</returns>
    internal int EndOutage(long nowMs)
    {
        IsExpirySuspended = false;
        return GraceDueLeases(nowMs, slot => Expire(slot, nowMs));
    }

    /// <summary>For a caller whose time may be behind the true one: gives a grace to the leases that may already be due.</summary>
    /// <returns>How many got one.</returns>
    internal int GraceLeasesDueWithin(long doubtMs, long nowMs)
    {
        // A grace must not make a lease shorter.
        var limitMs = nowMs + Math.Min(doubtMs, limits.GraceMs);
        if (NextDueMs is not { } firstMs || firstMs >= limitMs)
        {
            return 0;
        }

        var graced = 0;
        for (var slot = 0; slot < leases.Slots; slot++)
        {
            if (leases[slot] is { IsLive: true, Stage: LeaseStage.Live } && leases[slot].EndMs < limitMs)
            {
                Commit(new LedgerRecord(RecordKind.Graced, slot, nowMs + limits.GraceMs));
                graced++;
            }
        }

        return graced;
    }

    /// <param name="expire">Ends a lease that is due and gets no grace.</param>
    private int GraceDueLeases(long nowMs, Action<int> expire)
    {
        var graced = 0;
        while (_book.Live.TryPeekDue(nowMs, out var slot))
        {
            if (leases[slot].Stage == LeaseStage.Graced || limits.GraceMs == 0)
            {
                expire(slot);
            }
            else
            {
                Commit(new LedgerRecord(RecordKind.Graced, slot, nowMs + limits.GraceMs));
                graced++;
            }
        }

        return graced;
    }
}
