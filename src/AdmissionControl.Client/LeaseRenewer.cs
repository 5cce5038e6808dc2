using System.Numerics;
using Admission.V1;
using Google.Protobuf.WellKnownTypes;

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
    private readonly LeaseIndex _index = new();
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
            _index.Add(lease);
            lease.HeldUntil = sentAt + lease.Ttl;
            if (lease.HeldUntil < group.EarliestExpiry)
            {
                ScheduleExpiryCheck(group, lease.HeldUntil);
            }
        }
    }

    /// <summary>Stops renewing a lease, without marking it as lost.</summary>
    /// <returns>Whether it was being renewed.</returns>
    public bool Remove(Lease lease)
    {
        lock (_lock)
        {
            _index.Remove(lease);
            return _groupsByPeriodMs.TryGetValue(GetPeriodMs(lease), out var group) && group.Leases.Remove(lease);
        }
    }

    /// <summary>Acts on the news that a lease has ended. One that its owner has released meanwhile is not lost.</summary>
    public void MarkLostIfHeld(Lease lease)
    {
        var wasHeld = Remove(lease);
        if (wasHeld)
        {
            lease.MarkLost();
        }
    }

    /// <summary>Gives the leases with an id that are being renewed.</summary>
    public Lease[] Find(string leaseId)
    {
        lock (_lock)
        {
            return _index.Find(leaseId);
        }
    }

    /// <summary>Starts a round of renewals ahead of its time, to learn which leases have ended or are broken.</summary>
    public void RenewAllNow()
    {
        RenewalGroup[] groups;
        lock (_lock)
        {
            groups = [.. _groupsByPeriodMs.Values];
        }

        foreach (var group in groups)
        {
            _ = RenewGroupAsync(group);
        }
    }

    /// <summary>The same for one lease. If that fails, the regular rounds take over, since they keep trying.</summary>
    public async Task RenewNowAsync(Lease lease)
    {
        var renewal = RenewBatchAsync([lease]);
        await renewal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!renewal.IsCompletedSuccessfully)
        {
            RenewAllNow();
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

    /// <summary>The TTL that a renewal of the lease must name, or null for the one that it was granted with.</summary>
    private static TimeSpan? GetTtlToSend(Lease lease) => lease.RenewsWithOwnTtl ? lease.Ttl : null;

    private void MarkLostWhere(RenewalGroup group, Func<Lease, bool> isLost)
    {
        foreach (var lease in group.Leases.Where(isLost).ToList())
        {
            MarkLostIfHeld(lease);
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
            if (group.IsRenewing)
            {
                group.IsAnotherRoundWanted = true;
                return;
            }

            group.IsRenewing = true;
            group.IsAnotherRoundWanted = false;
            leases = [.. group.Leases];
        }

        var start = Now;
        var anyFailed = false;
        foreach (var batch in leases.GroupBy(GetTtlToSend).SelectMany(sameTtl => sameTtl.Chunk(MaxLeasesPerCall)))
        {
            var renewal = RenewBatchAsync(batch);
            await renewal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            anyFailed |= !renewal.IsCompletedSuccessfully;
        }

        lock (_lock)
        {
            if (group.Leases.Count == 0)
            {
                // IsRenewing stays set, so that the group never has another round.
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
            else if (group.IsAnotherRoundWanted)
            {
                delayMs = MinTimerDelayMs;
            }

            group.IsRenewing = false;
            group.RenewalTimer.Change(TimeSpan.FromMilliseconds(delayMs), Timeout.InfiniteTimeSpan);
        }
    }

    /// <param name="batch">Leases for which <see cref="GetTtlToSend"/> is the same.</param>
    private async Task RenewBatchAsync(Lease[] batch)
    {
        var sentAt = Now;
        var reportCounts = Array.ConvertAll(batch, lease => lease.Tracker.ReportCount);
        var request = new RenewRequest { LeaseIds = { batch.Select(lease => lease.Id) }, Ttl = GetTtlToSend(batch[0])?.ToDuration() };
        var response = await connection.RenewOnceAsync(request).ConfigureAwait(false);

        lock (_lock)
        {
            foreach (var (lease, result, reportCount) in batch.Zip(response.Results, reportCounts))
            {
                if (!result.Renewed)
                {
                    MarkLostIfHeld(lease);
                    continue;
                }

                // Two renewals of a lease can overlap, and the earlier may be answered last.
                if (sentAt + lease.Ttl > lease.HeldUntil)
                {
                    lease.HeldUntil = sentAt + lease.Ttl;
                }

                // The owner of a lease that was released or lost during the call has nothing to move.
                if (_index.Find(lease.Id).Contains(lease))
                {
                    lease.Tracker.ReportRenewal(result.Broken, reportCount);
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

        /// <summary>Whether a round is under way. Only one runs at a time.</summary>
        public bool IsRenewing { get; set; }

        /// <summary>Whether a round was asked for during this one, whose answers may be too early to have the news.</summary>
        public bool IsAnotherRoundWanted { get; set; }

        public void Dispose()
        {
            ExpiryTimer.Dispose();
            RenewalTimer.Dispose();
        }
    }
}
