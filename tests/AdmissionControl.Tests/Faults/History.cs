using System.Collections.Concurrent;
using System.Diagnostics;

namespace AdmissionControl.Tests.Faults;

/// <summary>
/// Records what clients were told and when, and checks it for overbooking, lost leases and double grants. Every lease holds one unit
/// of the same pool. The check is independent of the servers, because it uses only what clients saw.
/// </summary>
internal sealed class History(long capacity)
{
    // Both dictionaries are keyed by lease id, and their times are Stopwatch timestamps.
    private readonly ConcurrentDictionary<string, (string RequestId, long GrantedAt)> _grants = [];
    private readonly ConcurrentDictionary<string, long> _releasedAt = [];
    private readonly ConcurrentBag<string> _denied = [];

    public int Grants => _grants.Count;

    public void RecordGrant(string requestId, string leaseId) => _grants.TryAdd(leaseId, (requestId, Stopwatch.GetTimestamp()));

    /// <summary>Call this before sending the release, because from then on the unit may be granted to someone else.</summary>
    public void RecordRelease(string leaseId) => _releasedAt.TryAdd(leaseId, Stopwatch.GetTimestamp());

    /// <summary>Records that the service does not know a lease. That is a loss unless the client has released it.</summary>
    public void RecordDenial(string leaseId)
    {
        if (!_releasedAt.ContainsKey(leaseId))
        {
            _denied.Add(leaseId);
        }
    }

    /// <param name="live">The ids of the leases that the service lists at the end.</param>
    public List<string> Violations(IEnumerable<string> live)
    {
        List<string> violations = [];

        var peak = PeakLeasesHeld();
        if (peak > capacity)
        {
            violations.Add($"overbooked: {peak} leases at once in a capacity of {capacity}");
        }

        var held = _grants.Keys.Except(_releasedAt.Keys);
        foreach (var leaseId in held.Except(live).Union(_denied))
        {
            violations.Add($"lost: {_grants[leaseId].RequestId}");
        }

        foreach (var (requestId, leases) in _grants.CountBy(grant => grant.Value.RequestId))
        {
            if (leases > 1)
            {
                violations.Add($"granted twice: {requestId}");
            }
        }

        return violations;
    }

    private int PeakLeasesHeld()
    {
        var grants = _grants.Select(grant => (Time: grant.Value.GrantedAt, Change: 1));
        var releases = _releasedAt.Select(release => (Time: release.Value, Change: -1));

        var held = 0;
        var peak = 0;
        foreach (var (_, change) in grants.Concat(releases).Order())
        {
            held += change;
            peak = Math.Max(peak, held);
        }

        return peak;
    }
}
