using System.Diagnostics;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// Has a ledger count its broken leases, in chunks, so that decisions go on between them. The ledger keeps the progress, so scans that
/// run side by side share the work, and one that is stopped loses none.
/// </summary>
internal static class BrokenLeaseScan
{
    private const int SlotsBetweenClockReadings = 64;

    private static readonly TimeSpan MaxChunkTime = TimeSpan.FromMilliseconds(1);

    /// <summary>Returns once the count is known, the ledger has closed, or <paramref name="stop"/> is cancelled.</summary>
    public static async Task RunAsync(ScanPacer pacer, CancellationToken stop)
    {
        try
        {
            var hasMore = true;
            while (hasMore && !stop.IsCancellationRequested)
            {
                hasMore = await pacer.RunChunkWithoutWaitingAsync(CountNextChunk).WaitAsync(stop);
            }
        }
        catch (OperationCanceledException)
        {
            // The chunk was waiting behind those of other scans. It still runs in its turn.
        }
    }

    /// <returns>Whether slots remain.</returns>
    private static bool CountNextChunk(LedgerSession session)
    {
        var start = Stopwatch.GetTimestamp();
        do
        {
            session.Ledger.CountBrokenLeases(SlotsBetweenClockReadings);
        }
        while (session.Ledger.BrokenLeases is null && Stopwatch.GetElapsedTime(start) < MaxChunkTime);

        return session.Ledger.BrokenLeases is null;
    }
}
