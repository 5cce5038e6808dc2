namespace AdmissionControl.Core;

/// <summary>The running counts of one class of requests by their ends.</summary>
internal sealed class ClassMeter(string name, long startMs)
{
    private const double MsPerSecond = 1000;

    private readonly SizeCounts[] _sizes = new SizeCounts[SizeRanges.Count];
    private readonly long _startMs = startMs;
    private ClassCounts _counts;
    private long _accruedToMs = startMs;

    // Leases on different links may each hold nearly 2^63 units. The sum is exact, so that it is zero again when they have all ended.
    private Int128 _liveUnits;

    public string Name => name;

    public bool HasLiveLeases => _liveUnits > 0;

    public void CountDecision(long bandwidth, DecisionReason reason)
    {
        switch (reason)
        {
            case DecisionReason.Admitted:
                _counts.Admitted++;
                break;
            case DecisionReason.Full:
                _counts.Full++;
                break;
            case DecisionReason.KeptForOthers:
                _counts.KeptForOthers++;
                break;
            default:
                // No plan could serve such a request, so its size is no part of the forecast.
                _counts.NoPath++;
                return;
        }

        var range = SizeRanges.PositionOf(bandwidth);
        var size = _sizes[range];
        _sizes[range] = new SizeCounts(SizeRanges.StartOf(range), size.Arrivals + 1, size.Units + bandwidth);
    }

    /// <summary>Counts the start or the end of a lease.</summary>
    public void CountLeaseChange(long bandwidth, RecordKind change, long nowMs)
    {
        AccrueUnitSeconds(nowMs);
        _liveUnits += change == RecordKind.Granted ? bandwidth : -bandwidth;
        if (change is RecordKind.Released or RecordKind.Expired)
        {
            _counts.Ended++;
            _counts.EndedUnits += bandwidth;
        }
    }

    public ClassCounts Measure(long nowMs)
    {
        AccrueUnitSeconds(nowMs);
        return _counts with { Name = name, Seconds = (nowMs - _startMs) / MsPerSecond };
    }

    /// <summary>Copies the ranges of sizes that have had an arrival, smallest first.</summary>
    public SizeCounts[] CopySizes() => Array.FindAll(_sizes, size => size.Arrivals > 0);

    private void AccrueUnitSeconds(long nowMs)
    {
        _counts.UnitSeconds += (double)_liveUnits * (nowMs - _accruedToMs) / MsPerSecond;
        _accruedToMs = nowMs;
    }
}
