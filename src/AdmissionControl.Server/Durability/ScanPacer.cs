using System.Diagnostics;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// Runs the chunks of all of a domain's scans of the lease table, one at a time and with pauses. However many scans there are, a
/// decision then waits for the ledger's lock only briefly.
/// </summary>
internal sealed class ScanPacer(DurableLedger ledger)
{
    // The lock does not go to the thread that has waited longest. Without a pause, the next chunk would take it before that one woke.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan MaxHoldBetweenPauses = TimeSpan.FromMilliseconds(8);

    private readonly Lock _lock = new();
    private Task _lastTurn = Task.CompletedTask;
    private TimeSpan _heldSincePause;
    private long _lastChunkEndTimestamp;

    /// <summary>Like <see cref="DurableLedger.RunAsync"/>. The next chunk need not wait until this one's result is stored.</summary>
    public async Task<T> RunChunkAsync<T>(Func<LedgerSession, T> chunk, LedgerSession? requiredSession = null)
    {
        var stored = await RunInTurnAsync(() => ledger.RunAsync(chunk, requiredSession).AsTask());
        return await stored;
    }

    /// <summary>Like <see cref="DurableLedger.RunWithoutWaiting"/>, so a store that is slow or has failed does not hold it up.</summary>
    public Task<T?> RunChunkWithoutWaitingAsync<T>(Func<LedgerSession, T> chunk) => RunInTurnAsync(() => ledger.RunWithoutWaiting(chunk));

    private async Task<T> RunInTurnAsync<T>(Func<T> runUnderLock)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await JoinQueue(turn.Task);

        try
        {
            await PauseIfDueAsync();
            var start = Stopwatch.GetTimestamp();
            var result = runUnderLock();
            _lastChunkEndTimestamp = Stopwatch.GetTimestamp();
            _heldSincePause += Stopwatch.GetElapsedTime(start, _lastChunkEndTimestamp);
            return result;
        }
        finally
        {
            turn.SetResult();
        }
    }

    /// <returns>The turn before this one.</returns>
    private Task JoinQueue(Task turn)
    {
        lock (_lock)
        {
            var previous = _lastTurn;
            _lastTurn = turn;
            return previous;
        }
    }

    private async Task PauseIfDueAsync()
    {
        var hasPausedAnyway = Stopwatch.GetElapsedTime(_lastChunkEndTimestamp) >= Pause;
        if (hasPausedAnyway)
        {
            _heldSincePause = TimeSpan.Zero;
        }
        else if (_heldSincePause >= MaxHoldBetweenPauses)
        {
            await Task.Delay(Pause);
            _heldSincePause = TimeSpan.Zero;
        }
    }
}
