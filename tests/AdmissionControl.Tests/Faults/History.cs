using System.Collections.Concurrent;
using System.Diagnostics;

namespace AdmissionControl.Tests.Faults;

/// <summary>What clients were told and when, for leases of one unit in one pool. It knows nothing of the servers.</summary>
internal sealed class History(long capacity)
{
    private readonly ConcurrentDictionary<string, (string Request, long Since)> _granted = [];
    private readonly ConcurrentDictionary<string, long> _givenUp = [];
    private readonly ConcurrentBag<string> _denied = [];

    public int Grants => _granted.Count;

    public void Granted(string requestId, string leaseId) => _granted.TryAdd(leaseId, (requestId, Stopwatch.GetTimestamp()));

    /// <summary>Noted before the release is sent: from then on the units may be someone else's.</summary>
    public void Releasing(string leaseId) => _givenUp.TryAdd(leaseId, Stopwatch.GetTimestamp());

    /// <summary>The service has said that it does not know the lease.</summary>
    public void Denied(string leaseId)
    {
        if (!_givenUp.ContainsKey(leaseId))
        {
            _denied.Add(leaseId);
        }
    }

    /// <param name="live">What the service lists at the end.</param>
    public List<string> Violations(IEnumerable<string> live)
    {
        var (held, peak) = (0, 0);
        foreach (var (_, change) in _granted.Select(lease => (lease.Value.Since, 1)).Concat(_givenUp.Select(lease => (lease.Value, -1)))
            .Order())
        {
            peak = Math.Max(peak, held += change);
        }

        return
        [
            .. peak > capacity ? [$"overbooked: {peak} leases at once in a capacity of {capacity}"] : Array.Empty<string>(),
            .. _granted.Keys.Except(_givenUp.Keys).Except(live).Union(_denied).Select(lease => $"lost: {_granted[lease].Request}"),
            .. _granted.CountBy(lease => lease.Value.Request).Where(id => id.Value > 1).Select(id => $"granted twice: {id.Key}"),
        ];
    }
}
