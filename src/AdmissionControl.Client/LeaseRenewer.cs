using System.Numerics;
using Admission.V1;

namespace AdmissionControl.Client;

/// <summary>Renews a client's leases, and marks a lease as lost when the service has ended it or its TTL may have run out.</summary>
/// <remarks>
/// Leases whose TTLs are within a factor of two form a group. A group is renewed as a whole, at least three times per TTL, so the
/// number of calls does not grow with each lease.
/// </remarks>
internal sealed class LeaseRenewer(Connection connection, AdmissionClientOptions options) : IDisposable
{
    private const int MaxLeasesPerCall = 5000;
    private const int MinRenewalsPerTtl = 3;
    private const double MinTimerDelayMs = 1;
    private const double MaxPauseAfterFailureMs = 500;

    private static readonly TimeSpan MaxExpiryTimerDelay = TimeSpan.FromDays(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<long, RenewalGroup> _groupsByPeriodMs = [];
    private readonly long _start = options.Time.GetTimestamp();
    private bool _disposed;

    /// <summary>The time since the renewer was created, by the monotonic clock.</summary>
    public TimeSpan Now => options.Time.GetElapsedTime(_start);

    /// <summary>Starts to renew a lease.</summary>
    /// <param name="sentAt">When the call that granted or renewed it was sent. The service cannot have started its TTL earlier.</param>
    public void Add(Lease lease, TimeSpan sentAt)
    {
        lock (_lock)
        {
            if (_disposed)
            {
                lease.MarkLost();
                return;
            }

            var periodMs = GetPeriodMs(lease);
            if (!_groupsByPeriodMs.TryGetValue(periodMs, out var group))
            {
                group = new RenewalGroup(this, options.Time, TimeSpan.FromMilliseconds(periodMs));
                _groupsByPeriodMs.Add(periodMs, group);
            }

            group.Leases.Add(lease);
            lease.HeldUntil = sentAt + lease.Ttl;
            if (lease.HeldUntil < group.EarliestExpiry)
            {
                ScheduleExpiryCheck(group, lease.HeldUntil);
            }
        }
    }

    /// <summary>Stops renewing a lease, without marking it as lost.</summary>
    public void Remove(Lease lease)
    {
        lock (_lock)
        {
            if (_groupsByPeriodMs.TryGetValue(GetPeriodMs(lease), out var group))
            {
                group.Leases.Remove(lease);
            }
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
                MarkLostWhere(group, _ => true);
            }
        }
    }

    /// <summary>A third of the lease's TTL, rounded down to a power of two so that similar TTLs share a group.</summary>
    private static long GetPeriodMs(Lease lease)
    {
        var maxPeriodMs = (ulong)(lease.Ttl.TotalMilliseconds / MinRenewalsPerTtl);
        return 1L << BitOperations.Log2(maxPeriodMs);
    }

    private static void MarkLostWhere(RenewalGroup group, Func<Lease, bool> isLost)
    {
        foreach (var lease in group.Leases.Where(isLost).ToList())
        {
            group.Leases.Remove(lease);
            lease.MarkLost();
        }
    }

    private void ScheduleExpiryCheck(RenewalGroup group, TimeSpan earliestExpiry)
    {
        group.EarliestExpiry = earliestExpiry;

        var untilOverdueMs = Math.Ceiling((earliestExpiry - Now).TotalMilliseconds + options.OverdueTolerance.TotalMilliseconds);
        var delayMs = Math.Clamp(untilOverdueMs, MinTimerDelayMs, MaxExpiryTimerDelay.TotalMilliseconds);
        group.ExpiryTimer.Change(TimeSpan.FromMilliseconds(delayMs), Timeout.InfiniteTimeSpan);
    }

    /// <summary>This runs on its own timer, so that a renewal that hangs cannot delay telling a lease's owner.</summary>
    private void MarkOverdueLeasesLost(RenewalGroup group)
    {
        lock (_lock)
        {
            var now = Now;
            MarkLostWhere(group, lease => now - lease.HeldUntil >= options.OverdueTolerance);

            group.EarliestExpiry = TimeSpan.MaxValue;
            if (group.Leases.Count > 0)
            {
                ScheduleExpiryCheck(group, group.Leases.Min(lease => lease.HeldUntil));
            }
        }
    }

    /// <summary>Renews all of a group's leases. It then schedules the next round or, if the group is empty, removes it.</summary>
    private async Task RenewGroupAsync(RenewalGroup group)
    {
        Lease[] leases;
        lock (_lock)
        {
            leases = [.. group.Leases];
        }

        var start = Now;
        var anyFailed = false;
        foreach (var batch in leases.Chunk(MaxLeasesPerCall))
        {
            var renewal = RenewBatchAsync(group, batch);
            await renewal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            anyFailed |= !renewal.IsCompletedSuccessfully;
        }

        lock (_lock)
        {
            if (group.Leases.Count == 0)
            {
                _groupsByPeriodMs.Remove((long)group.Period.TotalMilliseconds);
                group.Dispose();
                return;
            }

            var restOfPeriod = group.Period - (Now - start);
            var delayMs = Math.Max(restOfPeriod.TotalMilliseconds, MinTimerDelayMs);
            if (anyFailed)
            {
                delayMs = Math.Min(delayMs, MaxPauseAfterFailureMs);
            }

            group.RenewalTimer.Change(TimeSpan.FromMilliseconds(delayMs), Timeout.InfiniteTimeSpan);
        }
    }

    private async Task RenewBatchAsync(RenewalGroup group, Lease[] batch)
    {
        var sentAt = Now;
        var request = new RenewRequest { LeaseIds = { batch.Select(lease => lease.Id) } };
        var response = await connection.RenewOnceAsync(request).ConfigureAwait(false);

        lock (_lock)
        {
            foreach (var (lease, result) in batch.Zip(response.Results))
            {
                if (result.Renewed)
                {
                    lease.HeldUntil = sentAt + lease.Ttl;
                    continue;
                }

                // A lease that its owner released during the call has left the group, and is not lost.
                var wasHeld = group.Leases.Remove(lease);
                if (wasHeld)
                {
                    lease.MarkLost();
                }
            }
        }
    }

    /// <summary>The leases that share a renewal period, and their two one-shot timers. The renewer's lock guards it.</summary>
    private sealed class RenewalGroup : IDisposable
    {
        public RenewalGroup(LeaseRenewer renewer, TimeProvider time, TimeSpan period)
        {
            var never = Timeout.InfiniteTimeSpan;
            Period = period;
            ExpiryTimer = time.CreateTimer(_ => renewer.MarkOverdueLeasesLost(this), state: null, dueTime: never, period: never);
            RenewalTimer = time.CreateTimer(StartRenewal, state: null, dueTime: period, period: never);

            void StartRenewal(object? state)
            {
                // A timer cannot await, so the renewal goes on by itself.
                _ = renewer.RenewGroupAsync(this);
            }
        }

        public TimeSpan Period { get; }

        public HashSet<Lease> Leases { get; } = [];

        public ITimer ExpiryTimer { get; }

        public ITimer RenewalTimer { get; }

        /// <summary>The expiry that the timer was set for. No lease of the group can expire earlier.</summary>
        public TimeSpan EarliestExpiry { get; set; } = TimeSpan.MaxValue;

        public void Dispose()
        {
            ExpiryTimer.Dispose();
            RenewalTimer.Dispose();
        }
    }
}
