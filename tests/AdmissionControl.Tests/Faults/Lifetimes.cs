using System.Collections.Concurrent;
using System.Diagnostics;

namespace AdmissionControl.Tests.Faults;

/// <summary>
/// Checks that each watched lease ends neither before its TTL and grace allow nor long after. The check is independent of the servers,
/// because it uses only the test's own monotonic clock.
/// </summary>
internal sealed class Lifetimes(TimeSpan grace)
{
    // The ledger counts whole milliseconds, and may drop a fraction at each takeover.
    private static readonly TimeSpan RoundingTolerance = TimeSpan.FromMilliseconds(20);

    // A replica notices within this time that etcd has stopped answering.
    private static readonly TimeSpan MaxDetectionTime = TimeSpan.FromSeconds(2);

    // A grace begins only once the domain has a leader again, which after a crash takes about two seconds on an idle machine.
    private static readonly TimeSpan MaxFailoverTime = TimeSpan.FromSeconds(10);

    private static readonly long Start = Stopwatch.GetTimestamp();

    private readonly ConcurrentQueue<WatchedLease> _leases = [];
    private readonly List<(TimeSpan Down, TimeSpan Up)> _outages = [];
    private readonly List<(TimeSpan From, TimeSpan Extra)> _allowances = [];

    public static TimeSpan Now => Stopwatch.GetElapsedTime(Start);

    public int Count => _leases.Count;

    /// <summary>Counts the leases whose TTL certainly ran out during an outage, and which therefore had to get the grace.</summary>
    public int CountOwedAGrace() => _leases.Count(lease => GraceOwedUntil(lease) is not null);

    public WatchedLease Add(string name, TimeSpan ttl, TimeSpan asked, TimeSpan answered)
    {
        var lease = new WatchedLease(name, ttl, asked, answered);
        _leases.Enqueue(lease);
        return lease;
    }

    /// <summary>Records that no renewal could be answered between these times.</summary>
    public void RecordOutage(TimeSpan down, TimeSpan up) => _outages.Add((down, up));

    /// <summary>Records a fault that began at <paramref name="from"/> and may extend live leases by <paramref name="extra"/>.</summary>
    public void AllowLonger(TimeSpan from, TimeSpan extra) => _allowances.Add((from, extra));

    public List<string> Violations()
    {
        List<string> violations = [];
        foreach (var lease in _leases)
        {
            if (lease.SeenEnded < lease.Asked + lease.Ttl - RoundingTolerance)
            {
                violations.Add($"cut short: {Describe(lease)}");
            }
            else if (lease.SeenEnded < GraceOwedUntil(lease))
            {
                violations.Add($"no grace: {Describe(lease)}");
            }
            else if (lease.SeenLive > LatestEnd(lease))
            {
                violations.Add($"overstayed: {Describe(lease)}");
            }
        }

        return violations;
    }

    private static string Describe(WatchedLease lease)
    {
        var liveAt = lease.SeenLive - lease.Asked;
        var endedAt = lease.SeenEnded - lease.Asked;
        return $"{lease.Name} of {lease.Ttl.TotalSeconds} s, live at {liveAt.TotalSeconds:0.0} s "
            + $"and ended at {endedAt?.TotalSeconds:0.0} s";
    }

    /// <summary>Returns the end of the lease's grace, or null unless its TTL certainly ran out during an outage.</summary>
    private TimeSpan? GraceOwedUntil(WatchedLease lease)
    {
        foreach (var (down, up) in _outages)
        {
            // A lease that an earlier fault may have extended need not have expired yet.
            var mayBeExtended = _allowances.Any(fault => fault.From > lease.Asked && fault.From + fault.Extra < down);
            var expiresAfterDetection = lease.Asked + lease.Ttl > down + MaxDetectionTime;
            var expiresBeforeRecovery = lease.Answered + lease.Ttl <= up;
            if (!mayBeExtended && expiresAfterDetection && expiresBeforeRecovery)
            {
                return up + grace;
            }
        }

        return null;
    }

    /// <summary>Returns the latest time at which the lease may be live, allowing for every fault that overlaps its life.</summary>
    private TimeSpan LatestEnd(WatchedLease lease)
    {
        var end = lease.Answered + lease.Ttl + MaxFailoverTime + grace;
        foreach (var (from, extra) in _allowances.OrderBy(fault => fault.From))
        {
            if (from + extra > lease.Asked && from < end)
            {
                end += extra;
            }
        }

        return end;
    }
}
