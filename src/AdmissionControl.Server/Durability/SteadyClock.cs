using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// The ledger's time during one session, in milliseconds. It runs on the monotonic clock, so a step of the wall clock makes no lease
/// longer or shorter. It also converts that time to wall time, for answers and for the journal.
/// </summary>
internal sealed class SteadyClock
{
    private const long MinStepMs = 1000;

    private readonly TimeProvider _time;
    private readonly long _startTimestamp;
    private readonly long _startMs;
    private long _wallOffsetMs;

    public SteadyClock(TimeProvider time, long startMs)
    {
        _time = time;
        _startTimestamp = time.GetTimestamp();
        _startMs = startMs;
        _wallOffsetMs = time.GetUtcNow().ToUnixTimeMilliseconds() - startMs;
    }

    public long NowMs => _startMs + (_time.GetElapsedTime(_startTimestamp).Ticks / TimeSpan.TicksPerMillisecond);

    public long ToUnixMs(long ledgerMs) => ledgerMs + Volatile.Read(ref _wallOffsetMs);

    public DateTimeOffset ToWallTime(long ledgerMs) => DateTimeOffset.FromUnixTimeMilliseconds(ToUnixMs(ledgerMs));

    public Stamp ToStamp(long ledgerMs) => new(ledgerMs, ToUnixMs(ledgerMs));

    /// <summary>
    /// Corrects the conversion to wall time if the wall clock has stepped. A small drift is ignored, so that a repeated request gets
    /// exactly the same expiry time.
    /// </summary>
    /// <returns>Whether the wall clock had stepped.</returns>
    public bool SyncWithWallClock()
    {
        var offsetMs = _time.GetUtcNow().ToUnixTimeMilliseconds() - NowMs;
        if (Math.Abs(offsetMs - _wallOffsetMs) <= MinStepMs)
        {
            return false;
        }

        Volatile.Write(ref _wallOffsetMs, offsetMs);
        return true;
    }
}
