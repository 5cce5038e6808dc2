namespace AdmissionControl.Tests.Faults;

/// <summary>Lets a fault pause all clients. It is an asynchronous reader-writer lock, in which the clients are the readers.</summary>
internal sealed class TrafficGate : IDisposable
{
    // There are more permits than clients, so no client waits for another.
    private const int Permits = 1000;

    private readonly SemaphoreSlim _permits = new(Permits);

    /// <summary>Runs one step of a client, after waiting for any pause to end.</summary>
    public async Task PassAsync(Func<Task> step)
    {
        await _permits.WaitAsync();
        try
        {
            await step();
        }
        finally
        {
            _permits.Release();
        }
    }

    /// <summary>Waits for the steps in progress, and lets no other begin until the work is done.</summary>
    public async Task PauseWhileAsync(Func<Task> work)
    {
        for (var permit = 0; permit < Permits; permit++)
        {
            await _permits.WaitAsync();
        }

        try
        {
            await work();
        }
        finally
        {
            _permits.Release(Permits);
        }
    }

    public void Dispose() => _permits.Dispose();
}
