using System.Diagnostics;
using AdmissionControl.Core;
using AdmissionControl.Server.Durability;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Finds the live leases that match a filter. It reads the lease table in chunks, so that decisions go on between them.</summary>
internal sealed class LeaseScan(LeaseFilter filter, int firstSlot = 0)
{
    private const int MaxSlotsPerChunk = 8192;
    private const int SlotsBetweenClockReadings = 64;

    // A lease with long paths takes long to test, so a chunk is bounded in time too.
    private static readonly TimeSpan MaxChunkTime = TimeSpan.FromMilliseconds(2);

    // The leases of a pattern share one grant, which is tested once in each chunk. Between chunks, links and plans may change.
    private readonly Dictionary<Grant, bool> _matchesByPattern = [];
    private int _nextSlot = firstSlot;

    public bool IsDone { get; private set; }

    /// <summary>Run it as a chunk of the <see cref="ScanPacer"/>.</summary>
    /// <param name="describe">Takes what is wanted from each lease that matches, while the lock is held.</param>
    public List<T> ReadNextChunk<T>(LedgerSession session, Func<LeaseState, LedgerSession, T> describe)
    {
        var ledger = session.Ledger;
        if (filter.OnlyBroken && ledger.DownElements.Count == 0)
        {
            IsDone = true;
            return [];
        }

        _matchesByPattern.Clear();
        List<T> found = [];
        var start = Stopwatch.GetTimestamp();
        var endSlot = Math.Min(ledger.Slots, (long)_nextSlot + MaxSlotsPerChunk);
        while (_nextSlot < endSlot)
        {
            if (ledger.LiveLeaseIn(_nextSlot) is { } lease && Matches(lease, ledger))
            {
                found.Add(describe(lease, session));
            }

            _nextSlot++;
            if (_nextSlot % SlotsBetweenClockReadings == 0 && Stopwatch.GetElapsedTime(start) >= MaxChunkTime)
            {
                break;
            }
        }

        IsDone = _nextSlot >= ledger.Slots;
        return found;
    }

    private bool Matches(LeaseState lease, Ledger ledger)
    {
        var grant = lease.Grant;
        if (!filter.MatchesHolder(lease.Holder) || !filter.MatchesLabel(grant.Label))
        {
            return false;
        }

        if (!grant.HoldsOnlyAPattern)
        {
            return filter.MatchesUnits(grant, ledger);
        }

        if (!_matchesByPattern.TryGetValue(grant.Shared, out var matches))
        {
            matches = filter.MatchesUnits(grant.Shared, ledger);
            _matchesByPattern.Add(grant.Shared, matches);
        }

        return matches;
    }
}
