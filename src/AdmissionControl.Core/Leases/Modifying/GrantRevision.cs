namespace AdmissionControl.Core;

/// <summary>Turns the paths or pattern that were chosen for a lease into its next grant.</summary>
internal static class GrantRevision
{
    /// <param name="proposal">One that has a grant.</param>
    /// <returns>Null if the lease is as it should be already.</returns>
    public static Grant? CreateNext(Grant present, Proposal proposal, ModifyCommand command)
    {
        var chosen = proposal.Grant!;

        // So a repeat with keep_old leaves the old path held, and the traffic may still be on it.
        if (IsSame(present, chosen) && (command.KeepOld || present.Old is null))
        {
            return null;
        }

        var firstTerms = present.FirstTerms;
        var modification = new Modification(present.Revision + 1, command.Fingerprint)
        {
            FirstTerms = firstTerms == chosen.Route ? null : firstTerms,
            WasWithoutRoom = proposal.IsWithoutRoom,
            Old = command.KeepOld ? ChooseOld(present, chosen) : null,
        };
        if (chosen.Route is not { } route)
        {
            return chosen.ForLease(present.Label, modification);
        }

        return new Grant(route, chosen.Hops, present.Label) { ExtraPaths = chosen.ExtraPaths, Modification = modification };
    }

    private static Grant? ChooseOld(Grant present, Grant chosen)
    {
        // The lease is only resized, or given other limits, in the middle of a move. Its traffic may still be on the path before.
        if (present.Old is not null && HasSamePaths(present, chosen))
        {
            return present.Old;
        }

        return Covers(chosen, present) ? null : present.WithoutLeaseDetails();
    }

    private static bool IsSame(Grant present, Grant chosen) => present.Route == chosen.Route && HasSamePaths(present, chosen);

    private static bool HasSamePaths(Grant present, Grant chosen)
    {
        if (present.Pattern != chosen.Pattern || !present.PoolUses.SequenceEqual(chosen.PoolUses))
        {
            return false;
        }

        return present.Hops.SequenceEqual(chosen.Hops) && present.ExtraPaths.AllHops.SequenceEqual(chosen.ExtraPaths.AllHops);
    }

    /// <summary>Whether the new grant has all the units that the present one needs, as when a lease grows on its path.</summary>
    private static bool Covers(Grant chosen, Grant present)
    {
        var chosenUnits = GrantUnits.Needed(chosen).ToDictionary();
        return GrantUnits.Needed(present).All(use => chosenUnits.GetValueOrDefault(use.Pool) >= use.Units);
    }
}
