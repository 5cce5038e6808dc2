namespace AdmissionControl.Core;

// Changing a live lease. The choice is made on a copy of the occupancy, so nothing needs undoing when it fails. A change is one record,
// which replaces the whole lease, so no crash can leave half of one.
public sealed partial class Ledger
{
    /// <summary>Resizes a lease or moves it. It keeps its id, its label and its expiry time, and its own units count as free.</summary>
    internal ModifyResult Modify(ModifyCommand command, long nowMs)
    {
        Sweep(nowMs);
        if (FindLiveLease(command.Lease, nowMs) is not { } lease)
        {
            return new ModifyResult(ModifyOutcome.Ended, Lease: null);
        }

        var present = lease.Grant;
        var isRepeat = present.Modification?.Fingerprint == command.Fingerprint;
        if (command.ExpectedRevision is { } expected && expected != present.Revision)
        {
            return new ModifyResult(isRepeat ? ModifyOutcome.Unchanged : ModifyOutcome.WrongRevision, lease);
        }

        if (FindFault(command, lease) is { } fault)
        {
            return fault;
        }

        // If the first answer was lost, the traffic is still on the old path. Moving on again would give that path up.
        var isAmidMove = isRepeat && present.Old is not null;
        var proposal = Propose(command with { Reoptimize = command.Reoptimize && !isAmidMove }, present);
        if (proposal.Grant is null && isRepeat && StillNeedsNoRoom(command, present))
        {
            return new ModifyResult(ModifyOutcome.Unchanged, lease);
        }

        if (proposal.Grant is null)
        {
            return new ModifyResult(ModifyOutcome.Refused, lease, proposal.Reason);
        }

        if (GrantRevision.CreateNext(present, proposal, command) is not { } next)
        {
            return new ModifyResult(ModifyOutcome.Unchanged, lease);
        }

        ReplaceGrant(lease.Id.Slot, next, nowMs);
        _plan.Meter.CountReward(proposal.Reward);
        return new ModifyResult(ModifyOutcome.Changed, GetState(lease.Id.Slot));
    }

    /// <returns>Null if the command makes sense for the lease.</returns>
    private ModifyResult? FindFault(ModifyCommand command, LeaseState lease)
    {
        if (lease.Grant.Route is not { } route)
        {
            return command.ChangesTerms ? new ModifyResult(ModifyOutcome.HasNoTerms, lease) : null;
        }

        if (command.Limits.AvoidNodes.FirstOrDefault(node => node == route.Source || node == route.Target) is { } end)
        {
            return new ModifyResult(ModifyOutcome.AvoidsAnEnd, lease) { Name = new UnknownName(RouteField.AvoidNodes, end) };
        }

        var model = _plan.Plan.Model;
        var unknown = RouteNames.FindUnknownIn(command.Limits, model.Graph);
        if (command.Bandwidth > route.Bandwidth && model.Routing.FindClass(route.Class) < 0)
        {
            unknown = new UnknownName(RouteField.Class, route.Class);
        }

        return unknown is null ? null : new ModifyResult(ModifyOutcome.UnknownName, lease) { Name = unknown };
    }

    private Proposal Propose(ModifyCommand command, Grant present)
    {
        var occupancy = _plan.CopyOccupancyWithout(present);
        var wanted = present.Route is null ? null : command.ApplyTo(present.Route);
        var proposal = wanted is null
            ? PatternModifier.Propose(_plan, present, command.Reoptimize, occupancy)
            : new RouteModifier(_plan, present, wanted).Propose(command.Reoptimize, occupancy);

        // Giving up an old path needs no room, so it succeeds even if the present one is over its capacity by now.
        var onlyDropsOld = present.Old is not null && !command.KeepOld && wanted == present.Route;
        if (proposal.Grant is null && onlyDropsOld && !IsBroken(present))
        {
            return Proposal.GiveWithoutRoom(present.WithoutLeaseDetails());
        }

        return proposal;
    }

    /// <summary>For the repeat of a call. One that only gave up an old path asks for a move if the lease has broken since.</summary>
    private bool StillNeedsNoRoom(ModifyCommand repeat, Grant present) =>
        present.Modification!.WasWithoutRoom && (repeat.Bandwidth is not null || repeat.HasBackup is not null || !IsBroken(present));

    private void ReplaceGrant(int slot, Grant next, long nowMs)
    {
        // Capacity is checked again here, in every build, so that no bug in the search can overbook a pool.
        var lease = leases[slot];
        if (!_plan.HasRoomFor(next, held: lease.Grant))
        {
            throw new InvalidOperationException($"A modification of the lease in slot {slot} would pass a capacity.");
        }

        // The new units are taken before the old are freed. A plan may be being prepared outside the lock, and it must never see a pool
        // that has left the model as empty while this lease will still use it.
        CountStartInMeter(next, nowMs);
        _plan.AddLeases(next, 1);
        CountEndInMeter(RecordKind.Modified, slot, nowMs);
        _plan.AddLeases(lease.Grant!, -1);

        RemoveFromBrokenCount(slot);
        ApplyAndRecord(new LedgerRecord(RecordKind.Modified, slot, lease.EndMs, lease with { Grant = next }));
        AddToBrokenCount(slot);
    }

    /// <summary>This must come while the occupancy does not yet count the grant.</summary>
    private void CountStartInMeter(Grant grant, long nowMs)
    {
        if (grant.Route is not null)
        {
            CountRouteChange(grant, RecordKind.Granted, nowMs);
            return;
        }

        var pattern = grant.PatternHandle.Position;
        _plan.Meter.CountLeaseChange(pattern, otherLeases: _plan.Occupancy.Live[pattern], RecordKind.Granted, nowMs);
        CountCostOfNamedUnits(grant, RecordKind.Granted, nowMs);
    }
}
