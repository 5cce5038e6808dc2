namespace AdmissionControl.Tests.Faults;

/// <summary>Lets a fault hold every client between two of its steps.</summary>
internal sealed class TrafficGate : IDisposable
{
    // More than there are clients, so that none waits for another.
    private const int Places = 1000;

    private readonly SemaphoreSlim _places = new(Places);

    public async Task PassAsync(Func<Task> step)
    {
        await _places.WaitAsync();
        try
        {
            await step();
        }
        finally
        {
            _places.Release();
        }
    }

    /// <summary>Waits for the steps in progress, and lets no other begin until the work is done.</summary>
    public async Task PauseWhileAsync(Func<Task> work)
    {
        for (var place = 0; place < Places; place++)
        {
            await _places.WaitAsync();
        }

        try
        {
            await work();
        }
        finally
        {
            _places.Release(Places);
        }
    }

    public void Dispose() => _places.Dispose();
}
