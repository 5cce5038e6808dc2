namespace AdmissionControl.Client;

/// <summary>Runs asynchronous work one piece at a time, in the order in which it was given. A semaphore promises no order.</summary>
internal sealed class TurnQueue
{
    // This completes when all the work that has been given so far is over. It never fails.
    private Task _allDone = Task.CompletedTask;

    /// <param name="cancellationToken">Gives up the turn, if it has not come yet.</param>
    public async Task<T> RunAsync<T>(Func<Task<T>> work, CancellationToken cancellationToken)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var earlierDone = Interlocked.Exchange(ref _allDone, done.Task);
        try
        {
            await earlierDone.WaitAsync(cancellationToken).ConfigureAwait(false);
            return await work().ConfigureAwait(false);
        }
        finally
        {
            // If the turn was given up, the earlier work may still be running, and the next must wait for that.
            _ = CompleteAfterAsync(done, earlierDone);
        }
    }

    private static async Task CompleteAfterAsync(TaskCompletionSource done, Task earlierDone)
    {
        await earlierDone.ConfigureAwait(false);
        done.SetResult();
    }
}
