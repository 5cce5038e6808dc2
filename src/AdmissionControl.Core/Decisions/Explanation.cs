namespace AdmissionControl.Core;

/// <summary>
/// Says why each pattern of a request type would or would not be chosen. It follows the steps listed in
/// <see cref="DecisionRule"/> through the whole ranking, with no short cuts, and takes no units.
/// </summary>
public static class Explanation
{
    /// <summary>Lists the type's ranking entries in rank order, followed by its unranked patterns.</summary>
    public static List<Candidate> Of(Plan plan, int requestType, Occupancy occupancy)
    {
        var candidates = new RankingWalk(plan, requestType, occupancy).Run();

        var rankedPatterns = candidates.Select(candidate => candidate.Pattern);
        var unranked = plan.Model.PatternsOf(requestType)
            .Except(rankedPatterns)
            .Select(pattern => new Candidate(pattern, Position: null, Verdict.Unranked));
        return [.. candidates, .. unranked];
    }

    private readonly record struct Reservation(int Pool, int RequestType, long Units);

    /// <summary>The state of one walk down the ranking.</summary>
    private sealed class RankingWalk(Plan plan, int arrivingType, Occupancy occupancy)
    {
        private readonly bool[] _isServed = new bool[plan.Model.RequestTypes.Length];
        private readonly long[] _reservedUnits = new long[plan.Model.Pools.Length];
        private readonly List<Reservation> _reservations = [];

        /// <returns>A candidate for each of the arriving type's entries that names a pattern.</returns>
        public List<Candidate> Run()
        {
            List<Candidate> candidates = [];
            var isBelowBlock = false;
            foreach (var (position, entry) in plan.Ranking.Index())
            {
                if (entry.Pattern is not { } pattern)
                {
                    _isServed[entry.RequestType] = true;
                    isBelowBlock |= entry.RequestType == arrivingType;
                }
                else if (entry.RequestType != arrivingType)
                {
                    VisitCompetitor(entry, pattern);
                }
                else if (isBelowBlock)
                {
                    candidates.Add(CreateCandidate(pattern, position, Verdict.BelowBlock, stoppedAt: null));
                }
                else
                {
                    candidates.Add(VisitCandidate(entry, pattern, position));
                }
            }

            return candidates;
        }

        private Candidate VisitCandidate(RankingEntry entry, int pattern, int position)
        {
            var (verdict, stoppedAt) = Evaluate(entry, pattern);
            if (verdict == Verdict.Chosen)
            {
                if (_isServed[arrivingType])
                {
                    verdict = Verdict.Outranked;
                }

                _isServed[arrivingType] = true;
            }

            return CreateCandidate(pattern, position, verdict, stoppedAt);
        }

        private void VisitCompetitor(RankingEntry entry, int pattern)
        {
            if (_isServed[entry.RequestType] || Evaluate(entry, pattern).Verdict != Verdict.Chosen)
            {
                return;
            }

            _isServed[entry.RequestType] = true;
            if (entry.Reserves)
            {
                foreach (var (pool, units) in plan.Model.Patterns[pattern].Uses)
                {
                    _reservedUnits[pool] += units;
                    _reservations.Add(new Reservation(pool, entry.RequestType, units));
                }
            }
        }

        private Candidate CreateCandidate(int pattern, int position, Verdict verdict, PoolUnits? stoppedAt)
        {
            var reservationsInTheWay = _reservations
                .Where(reservation => verdict == Verdict.Reserved && reservation.Pool == stoppedAt?.Pool)
                .Select(reservation => (reservation.RequestType, reservation.Units));
            return new Candidate(pattern, position, verdict) { StoppedAt = stoppedAt, Reservations = [.. reservationsInTheWay] };
        }

        /// <summary>Applies ever stricter tests to an entry, and reports the first that it fails.</summary>
        private (Verdict Verdict, PoolUnits? StoppedAt) Evaluate(RankingEntry entry, int pattern)
        {
            var liveLeases = occupancy.LiveLeases(pattern);
            if (liveLeases < entry.MinState || liveLeases > entry.MaxState)
            {
                return (Verdict.OutsideStates, null);
            }

            if (FindShortage(pattern, _ => 0) is { } full)
            {
                return (Verdict.Full, full);
            }

            if (FindShortage(pattern, pool => entry.HeadroomIn(pool)) is { } withoutHeadroom)
            {
                return (Verdict.Headroom, withoutHeadroom);
            }

            if (FindShortage(pattern, pool => (Int128)entry.HeadroomIn(pool) + _reservedUnits[pool]) is { } reserved)
            {
                return (Verdict.Reserved, reserved);
            }

            return (Verdict.Chosen, null);
        }

        /// <summary>Finds the pattern's first pool that lacks room for its units plus those that must stay free.</summary>
        private PoolUnits? FindShortage(int pattern, Func<int, Int128> unitsToKeepFree)
        {
            foreach (var use in plan.Model.Patterns[pattern].Uses)
            {
                if (use.Units + unitsToKeepFree(use.Pool) > occupancy.Room(use.Pool))
                {
                    return use;
                }
            }

            return null;
        }
    }
}
