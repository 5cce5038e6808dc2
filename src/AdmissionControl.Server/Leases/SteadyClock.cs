using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>
/// The ledger's time, in milliseconds. It runs on the monotonic clock, so a step of the wall clock makes no lease
/// longer or shorter.
/// </summary>
internal sealed class SteadyClock
{
    private const long SmallestStepMs = 1000;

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

    public Stamp StampOf(long ms) => new(ms, ms + Volatile.Read(ref _wallOffsetMs));

    public DateTimeOffset ToWallTime(long ms) => DateTimeOffset.FromUnixTimeMilliseconds(ms + Volatile.Read(ref _wallOffsetMs));

    /// <summary>Follows only real steps, so that a repeated answer gives the very same time.</summary>
    /// <returns>Whether the wall clock has stepped.</returns>
    public bool FollowWallClock()
    {
        var offsetMs = _time.GetUtcNow().ToUnixTimeMilliseconds() - NowMs;
        var stepped = Math.Abs(offsetMs - _wallOffsetMs) > SmallestStepMs;
        if (stepped)
        {
            Volatile.Write(ref _wallOffsetMs, offsetMs);
        }

        return stepped;
    }
}
