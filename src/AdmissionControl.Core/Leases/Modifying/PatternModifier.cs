namespace AdmissionControl.Core;

/// <summary>Chooses the pattern that the lease of a request type should have. It changes no lease.</summary>
internal static class PatternModifier
{
    /// <param name="occupancy">Without the lease's own units.</param>
    public static Proposal Propose(PreparedPlan plan, Grant present, bool reoptimize, Occupancy occupancy)
    {
        var stillFits = Array.TrueForAll(present.PoolUses, use => HasRoom(occupancy, use.Pool.Position, use.Units));
        if (stillFits && !reoptimize)
        {
            return Proposal.Give(present.Shared);
        }

        if (!plan.TryFindRequestType(present.RequestType, out var requestType))
        {
            return stillFits ? Proposal.Give(present.Shared) : new Proposal(DecisionReason.NoPath);
        }

        var chosen = plan.Rule.Choose(requestType, occupancy);
        if (chosen >= 0)
        {
            return Proposal.Give(plan.Grants[chosen]);
        }

        if (stillFits)
        {
            return Proposal.Give(present.Shared);
        }

        // The rule would refuse a new request. But this one was admitted already, so it gets any room that there is.
        var withRoom = plan.Plan.Model.PatternsOf(requestType).FirstOrDefault(occupancy.HasRoomFor, -1);
        return withRoom >= 0 ? Proposal.Give(plan.Grants[withRoom]) : new Proposal(DecisionReason.Full);
    }

    /// <summary>A pool that has left the model is past the end of the occupancy, and has no room.</summary>
    private static bool HasRoom(Occupancy occupancy, int pool, long units) => pool < occupancy.Free.Length && occupancy.Free[pool] >= units;
}
