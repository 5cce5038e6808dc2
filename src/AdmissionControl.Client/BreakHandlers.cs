using System.Diagnostics;

namespace AdmissionControl.Client;

/// <summary>Calls the handlers of <see cref="AdmissionClient.LeaseBroken"/>. One that throws or blocks harms nothing else.</summary>
/// <remarks>
/// A failed link can break thousands of leases at once. If their handlers blocked threads of the thread pool, renewals would starve.
/// So handlers start on a few threads of their own, which end soon after the last call.
/// </remarks>
internal sealed class BreakHandlers
{
    private const int MaxThreads = 16;

    // Starting a thread costs far more than a handler does, so a thread waits for the rest of a burst.
    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromSeconds(1);

    // This is no Lock, because threads wait on it.
    private readonly object _lock = new();
    private readonly Queue<(Func<Lease, Task> Handler, Lease Lease)> _calls = [];
    private Func<Lease, Task>? _handlers;
    private int _threadCount;

    // The threads that are not in a handler, and so will take a waiting call.
    private int _idleThreadCount;

    public void Add(Func<Lease, Task>? handler)
    {
        lock (_lock)
        {
            _handlers += handler;
        }
    }

    public void Remove(Func<Lease, Task>? handler)
    {
        lock (_lock)
        {
            _handlers -= handler;
        }
    }

    /// <summary>Queues a call of each handler, and does not wait for any.</summary>
    /// <returns>False if there is no handler.</returns>
    public bool TryRaise(Lease lease)
    {
        lock (_lock)
        {
            foreach (var handler in Delegate.EnumerateInvocationList(_handlers))
            {
                _calls.Enqueue((handler, lease));
            }

            FindThreadForWaitingCalls();
            return _handlers is not null;
        }
    }

    private static async Task CallAsync(Func<Lease, Task> handler, Lease lease)
    {
        try
        {
            await handler(lease).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            Trace.TraceError($"A handler of {nameof(AdmissionClient.LeaseBroken)} failed: {error}");
        }
    }

    /// <summary>A busy thread may be blocked in a handler, so calls that are waiting get another, up to the limit.</summary>
    private void FindThreadForWaitingCalls()
    {
        if (_calls.Count == 0)
        {
            return;
        }

        if (_idleThreadCount > 0)
        {
            Monitor.Pulse(_lock);
        }
        else if (_threadCount < MaxThreads)
        {
            new Thread(MakeCalls) { IsBackground = true, Name = "LeaseBroken" }.UnsafeStart();
            _threadCount++;
            _idleThreadCount++;
        }
    }

    private void MakeCalls()
    {
        while (TakeCallOrRetire() is { } call)
        {
            // The thread is free again at the handler's first await, so the moves of many leases share a batch.
            _ = CallAsync(call.Handler, call.Lease);
            lock (_lock)
            {
                _idleThreadCount++;
            }
        }
    }

    /// <returns>The next call, or null if none has come for a while and the thread must end.</returns>
    private (Func<Lease, Task> Handler, Lease Lease)? TakeCallOrRetire()
    {
        lock (_lock)
        {
            var mayWait = true;
            while (_calls.Count == 0 && mayWait)
            {
                mayWait = Monitor.Wait(_lock, MaxIdleTime);
            }

            _idleThreadCount--;
            if (!_calls.TryDequeue(out var call))
            {
                _threadCount--;
                return null;
            }

            FindThreadForWaitingCalls();
            return call;
        }
    }
}
