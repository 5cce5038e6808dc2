namespace AdmissionControl.Core;

/// <summary>
/// Chooses a pattern for an arriving request, or blocks it, by one plan's ranking. This is Algorithm 2 of Fu, Moran and Taylor,
/// extended with headroom, state ranges and entries that do not reserve.
/// </summary>
/// <remarks>
/// <para>The rule walks the ranking from the top, with nothing reserved at first. The line numbers are those of Algorithm 2.</para>
/// <list type="number">
/// <item>Skip an entry if its pattern's number of live leases is outside its state range (line 6).</item>
/// <item>Skip it if its request type has already been served by a higher entry (line 7, first condition).</item>
/// <item>Skip it unless each of its pools has unreserved room for its units and its headroom (line 7, second condition).</item>
/// <item>If its type is the arriving one, its pattern is the answer (lines 8 and 13).</item>
/// <item>Otherwise reserve its units, if it reserves (line 8), and mark its type as served (line 9).</item>
/// </list>
/// <para>
/// The request is blocked at its type's block entry or at the end of the ranking. If every entry reserves and none has headroom,
/// this is exactly the paper's policy.
/// </para>
/// <para>
/// The paper selects a pattern for every type, but only the arriving type's is needed here. So this class loops over that type's
/// entries, and walks other types' entries only as far as it must. A decision allocates nothing and walks the ranking at most once.
/// If nothing reserves, it reads only the arriving type's entries. <see cref="Explanation"/> has the same rule without short cuts.
/// </para>
/// <para>A rule is immutable, so threads may share it as long as each has its own <see cref="Occupancy"/>.</para>
/// </remarks>
public sealed class DecisionRule(Plan plan)
{
    private const int NoPattern = -1;

    // How many competitors are walked before checking again whether the entry under consideration still fits.
    private const int CompetitorsPerCheck = 64;

    private readonly Model _model = plan.Model;
    private readonly CompiledRanking _ranking = new(plan);

    /// <summary>Answers an arrival. It takes no units: the caller does that with <see cref="Occupancy.Take"/>.</summary>
    public Decision Decide(int requestType, Occupancy occupancy)
    {
        var pattern = Choose(requestType, occupancy);
        if (pattern >= 0)
        {
            return new Decision(DecisionReason.Admitted, pattern);
        }

        return new Decision(FindBlockReason(requestType, occupancy));
    }

    /// <summary>Returns the pattern that <see cref="Decide"/> would, or -1 for a block, without the work of finding the reason.</summary>
    public int Choose(int requestType, Occupancy occupancy)
    {
        // Line 4: start at the top of the ranking. Nothing is reserved yet, so all free room is available.
        var competitorsWalked = 0;
        var room = occupancy.Free;

        // Lines 5, 6 and 11, for the arriving type's entries.
        foreach (ref readonly var entry in _ranking.EntriesOf(requestType))
        {
            // Line 7: does the entry fit once the competitors above it have reserved their room? Each pass walks a few more of
            // them, which reduces `room`. Reservations only take room away, so as soon as the entry stops fitting it is dropped,
            // without walking the rest.
            while (IsInStateRange(entry, occupancy) && Fits(_ranking.RequirementsOf(entry), room))
            {
                if (competitorsWalked == entry.CompetitorsAbove)
                {
                    // Lines 8 and 13: the entry still fits after every reservation above it.
                    return entry.Pattern;
                }

                if (competitorsWalked == 0)
                {
                    room = StartWalk(requestType, occupancy);
                }

                var walkTo = Math.Min(competitorsWalked + CompetitorsPerCheck, entry.CompetitorsAbove);
                WalkCompetitors(_ranking.Competitors.AsSpan(competitorsWalked..walkTo), occupancy);
                competitorsWalked = walkTo;
            }
        }

        // The paper would select the type's dummy pattern here.
        return NoPattern;
    }

    /// <summary>Resets the occupancy's working space. This is put off until a competitor has to be walked.</summary>
    /// <returns>The unreserved room of each pool, which <see cref="WalkCompetitors"/> then reduces.</returns>
    private static long[] StartWalk(int requestType, Occupancy occupancy)
    {
        // Line 2: no pattern is selected, so no units are reserved.
        occupancy.Free.AsSpan(0, occupancy.Unreserved.Length).CopyTo(occupancy.Unreserved);

        // Line 3: no type is served. The arriving type is marked only so that the walk leaves its entries to Choose.
        Array.Clear(occupancy.Served);
        occupancy.Served[requestType] = true;
        return occupancy.Unreserved;
    }

    /// <summary>Runs the loop of lines 5 to 12 over entries of other request types.</summary>
    private void WalkCompetitors(ReadOnlySpan<CompiledEntry> competitors, Occupancy occupancy)
    {
        var served = occupancy.Served;
        var unreserved = occupancy.Unreserved;
        foreach (ref readonly var competitor in competitors)
        {
            // Line 7, first condition, and line 6.
            if (served[competitor.RequestType] || !IsInStateRange(competitor, occupancy))
            {
                continue;
            }

            // Line 7, second condition.
            var requirements = _ranking.RequirementsOf(competitor);
            if (!Fits(requirements, unreserved))
            {
                continue;
            }

            // Line 9: the type is served, so its lower entries will be skipped.
            served[competitor.RequestType] = true;

            // Line 8: a selected pattern's units count against every entry below it.
            if (competitor.Reserves)
            {
                foreach (ref readonly var requirement in requirements)
                {
                    unreserved[requirement.Pool] -= requirement.Units;
                }
            }
        }
    }

    /// <summary>Line 6 orders the patterns by their current states, so an entry for other states is not part of the walk.</summary>
    private static bool IsInStateRange(in CompiledEntry entry, Occupancy occupancy)
    {
        // Most entries apply in every state, and their lease counts need not be fetched from memory.
        if (entry is { MinState: 0, MaxState: int.MaxValue })
        {
            return true;
        }

        var liveLeases = occupancy.Live[entry.Pattern];
        return liveLeases >= entry.MinState && liveLeases <= entry.MaxState;
    }

    /// <summary>The capacity test of line 7, which is the paper's constraints (5), with headroom added.</summary>
    private static bool Fits(ReadOnlySpan<PoolRequirement> requirements, long[] room)
    {
        foreach (ref readonly var requirement in requirements)
        {
            if (room[requirement.Pool] <= requirement.RoomToExceed)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Classifies a block for the caller. This is not part of Algorithm 2.</summary>
    private DecisionReason FindBlockReason(int requestType, Occupancy occupancy)
    {
        foreach (ref readonly var entry in _ranking.EntriesOf(requestType))
        {
            if (IsInStateRange(entry, occupancy) && occupancy.HasRoomFor(entry.Pattern))
            {
                return DecisionReason.KeptForOthers;
            }
        }

        var firstPattern = _model.FirstPatternOf(requestType);
        for (var pattern = firstPattern; pattern < firstPattern + _model.PatternCountOf(requestType); pattern++)
        {
            if (occupancy.HasRoomFor(pattern))
            {
                return DecisionReason.NotWorthIt;
            }
        }

        return DecisionReason.Full;
    }
}
