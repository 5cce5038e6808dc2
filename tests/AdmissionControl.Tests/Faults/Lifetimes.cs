using System.Collections.Concurrent;
using System.Diagnostics;

namespace AdmissionControl.Tests.Faults;

/// <summary>What a client saw of a lease that it never renewed. Its TTL began between the question and the answer.</summary>
internal sealed record WatchedLease(string Name, TimeSpan Ttl, TimeSpan Asked, TimeSpan Answered)
{
    /// <summary>When the last question was sent that found it live.</summary>
    public TimeSpan SeenLive { get; set; }

    /// <summary>When the answer came that it had ended.</summary>
    public TimeSpan? SeenEnded { get; set; }
}

/// <summary>Holds each lease to its TTL and its grace, by the test's own monotonic clock. It knows nothing of the servers.</summary>
internal sealed class Lifetimes(TimeSpan grace)
{
    // The ledger counts whole milliseconds, and may drop a fraction at each takeover.
    private static readonly TimeSpan Rounding = TimeSpan.FromMilliseconds(20);

    // A replica notices that etcd has fallen silent within this time.
    private static readonly TimeSpan Unnoticed = TimeSpan.FromSeconds(2);

    // A grace begins only once the domain has a leader again, which after a crash takes about two seconds on an idle machine.
    private static readonly TimeSpan Failover = TimeSpan.FromSeconds(10);

    private static readonly long Start = Stopwatch.GetTimestamp();

    private readonly ConcurrentQueue<WatchedLease> _leases = [];
    private readonly List<(TimeSpan Down, TimeSpan Up)> _outages = [];
    private readonly List<(TimeSpan From, TimeSpan Extra)> _allowances = [];

    public static TimeSpan Now => Stopwatch.GetElapsedTime(Start);

    public int Count => _leases.Count;

    /// <summary>The leases that surely fell due in an outage, and so were held to the grace.</summary>
    public int CountOwedAGrace() => _leases.Count(lease => GraceOwedUntil(lease) is not null);

    public WatchedLease Add(string name, TimeSpan ttl, TimeSpan asked, TimeSpan answered)
    {
        var lease = new WatchedLease(name, ttl, asked, answered);
        _leases.Enqueue(lease);
        return lease;
    }

    /// <summary>No renewal could be answered between these times.</summary>
    public void NoteOutage(TimeSpan down, TimeSpan up) => _outages.Add((down, up));

    /// <summary>A fault began at this time that may make the leases which are then live so much longer.</summary>
    public void AllowLonger(TimeSpan from, TimeSpan extra) => _allowances.Add((from, extra));

    public List<string> Violations()
    {
        List<string> violations = [];
        foreach (var lease in _leases)
        {
            if (lease.SeenEnded < lease.Asked + lease.Ttl - Rounding)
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

    private static string Describe(WatchedLease lease) =>
        $"{lease.Name} of {lease.Ttl.TotalSeconds} s, live at {(lease.SeenLive - lease.Asked).TotalSeconds:0.0} s "
        + $"and ended at {(lease.SeenEnded - lease.Asked)?.TotalSeconds:0.0} s";

    private TimeSpan? GraceOwedUntil(WatchedLease lease)
    {
        foreach (var (down, up) in _outages)
        {
            // A lease that an earlier fault may have made longer need not have fallen due yet.
            var wasMadeLonger = _allowances.Any(fault => fault.From > lease.Asked && fault.From + fault.Extra < down);
            if (!wasMadeLonger && lease.Asked + lease.Ttl > down + Unnoticed && lease.Answered + lease.Ttl <= up)
            {
                return up + grace;
            }
        }

        return null;
    }

    private TimeSpan LatestEnd(WatchedLease lease)
    {
        var end = lease.Answered + lease.Ttl + Failover + grace;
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
