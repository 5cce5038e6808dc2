using AdmissionControl.Core;
using AdmissionControl.Server.Durability;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Finds the live leases that match a filter. It reads the lease table in chunks, so that decisions go on between them.</summary>
/// <param name="pool">A pool that the leases use. Empty matches any.</param>
/// <param name="requestType">Empty matches any lease, including that of a request by its ends.</param>
internal sealed class LeaseScan(string pool, string requestType, int firstSlot = 0)
{
    private const int SlotsPerChunk = 8192;

    // All the leases of a pattern share one grant, so each grant is tested once.
    private readonly Dictionary<Grant, bool> _matchesByGrant = [];
    private int _nextSlot = firstSlot;

    public bool IsDone { get; private set; }

    /// <summary>Run it as an action of the <see cref="DurableLedger"/>.</summary>
    public List<LeaseState> ReadNextChunk(LedgerSession session)
    {
        List<LeaseState> found = [];
        var endSlot = Math.Min(session.Ledger.Slots, (long)_nextSlot + SlotsPerChunk);
        for (; _nextSlot < endSlot; _nextSlot++)
        {
            if (session.Ledger.LiveLeaseIn(_nextSlot) is { } lease && Matches(lease.Grant))
            {
                found.Add(lease);
            }
        }

        IsDone = _nextSlot >= session.Ledger.Slots;
        return found;
    }

    private bool Matches(Grant grant)
    {
        if (grant.Route is null)
        {
            return MatchesPattern(grant.Shared);
        }

        if (requestType.Length > 0)
        {
            return false;
        }

        return pool.Length == 0 || Array.Exists(grant.Hops, hop => hop.Pool == pool);
    }

    private bool MatchesPattern(Grant grant)
    {
        if (!_matchesByGrant.TryGetValue(grant, out var matches))
        {
            var matchesType = requestType.Length == 0 || grant.RequestType == requestType;
            var matchesPool = pool.Length == 0 || grant.Uses.Any(use => use.Pool == pool);
            matches = matchesType && matchesPool;
            _matchesByGrant.Add(grant, matches);
        }

        return matches;
    }
}
