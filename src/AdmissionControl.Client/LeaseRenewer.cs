using System.Numerics;
using Admission.V1;

namespace AdmissionControl.Client;

/// <summary>
/// Keeps leases alive. Those whose TTLs are within a factor of two form a group, which is renewed as a whole at least
/// three times in a TTL, so the number of calls does not grow with the number of leases.
/// </summary>
internal sealed class Renewer(Connection connection, AdmissionClientOptions options) : IDisposable
{
    private const int MostInACall = 5000;
    private const double PauseAfterFailureMs = 500;

    private static readonly TimeSpan LongestAlarm = TimeSpan.FromDays(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<long, Group> _groupsByPeriodMs = [];
    private readonly long _start = options.Time.GetTimestamp();
    private bool _disposed;

    public TimeSpan Now => options.Time.GetElapsedTime(_start);

    /// <param name="asked">A time no later than the start of its TTL.</param>
    public void Add(Lease lease, TimeSpan asked)
    {
        lock (_lock)
        {
            if (_disposed)
            {
                lease.MarkLost();
                return;
            }

            if (!_groupsByPeriodMs.TryGetValue(PeriodMs(lease), out var group))
            {
                _groupsByPeriodMs.Add(PeriodMs(lease), group = new Group(this, options.Time, TimeSpan.FromMilliseconds(PeriodMs(lease))));
            }

            group.Leases.Add(lease);
            lease.HeldUntil = asked + lease.Ttl;
            if (lease.HeldUntil < group.Earliest)
            {
                SetAlarm(group, lease.HeldUntil);
            }
        }
    }

    public void Remove(Lease lease)
    {
        lock (_lock)
        {
            _groupsByPeriodMs.GetValueOrDefault(PeriodMs(lease))?.Leases.Remove(lease);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            foreach (var group in _groupsByPeriodMs.Values)
            {
                group.Dispose();
                Lose(group, _ => true);
            }
        }
    }

    private static long PeriodMs(Lease lease) => 1L << BitOperations.Log2((ulong)(lease.Ttl.TotalMilliseconds / 3));

    private static void Lose(Group group, Func<Lease, bool> isLost)
    {
        foreach (var lease in group.Leases.Where(isLost).ToList())
        {
            group.Leases.Remove(lease);
            lease.MarkLost();
        }
    }

    private void SetAlarm(Group group, TimeSpan earliest)
    {
        group.Earliest = earliest;
        var waitMs = Math.Ceiling((earliest - Now).TotalMilliseconds + options.OverdueTolerance.TotalMilliseconds);
        group.Alarm.Change(TimeSpan.FromMilliseconds(Math.Clamp(waitMs, 1, LongestAlarm.TotalMilliseconds)), Timeout.InfiniteTimeSpan);
    }

    // Apart from the renewals, so that a call that hangs cannot delay the news.
    private void LoseOverdue(Group group)
    {
        lock (_lock)
        {
            var now = Now;
            Lose(group, lease => now - lease.HeldUntil >= options.OverdueTolerance);
            group.Earliest = TimeSpan.MaxValue;
            if (group.Leases.Count > 0)
            {
                SetAlarm(group, group.Leases.Min(lease => lease.HeldUntil));
            }
        }
    }

    private async Task RenewAsync(Group group)
    {
        Lease[] leases;
        lock (_lock)
        {
            leases = [.. group.Leases];
        }

        var (start, failed) = (Now, false);
        foreach (var batch in leases.Chunk(MostInACall))
        {
            var renewal = RenewAsync(group, batch);
            await renewal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            failed |= !renewal.IsCompletedSuccessfully;
        }

        lock (_lock)
        {
            if (group.Leases.Count == 0)
            {
                _groupsByPeriodMs.Remove((long)group.Period.TotalMilliseconds);
                group.Dispose();
                return;
            }

            var waitMs = Math.Clamp((group.Period - (Now - start)).TotalMilliseconds, 1, failed ? PauseAfterFailureMs : double.MaxValue);
            group.Renewal.Change(TimeSpan.FromMilliseconds(waitMs), Timeout.InfiniteTimeSpan);
        }
    }

    private async Task RenewAsync(Group group, Lease[] batch)
    {
        var asked = Now;
        var answer =
            await connection.RenewOnceAsync(new RenewRequest { LeaseIds = { batch.Select(lease => lease.Id) } }).ConfigureAwait(false);
        lock (_lock)
        {
            foreach (var (lease, result) in batch.Zip(answer.Results))
            {
                if (result.Renewed)
                {
                    lease.HeldUntil = asked + lease.Ttl;
                }
                else if (group.Leases.Remove(lease))
                {
                    lease.MarkLost();
                }
            }
        }
    }

    private sealed class Group : IDisposable
    {
        public Group(Renewer renewer, TimeProvider time, TimeSpan period)
        {
            Period = period;
            Alarm = time.CreateTimer(_ => renewer.LoseOverdue(this), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            Renewal = time.CreateTimer(_ => _ = renewer.RenewAsync(this), null, period, Timeout.InfiniteTimeSpan);
        }

        public TimeSpan Period { get; }

        public HashSet<Lease> Leases { get; } = [];

        public ITimer Alarm { get; }

        public ITimer Renewal { get; }

        /// <summary>No lease of the group is held until a time before this.</summary>
        public TimeSpan Earliest { get; set; } = TimeSpan.MaxValue;

        public void Dispose()
        {
            Alarm.Dispose();
            Renewal.Dispose();
        }
    }
}
