using System.Diagnostics;

namespace AdmissionControl.Client;

/// <summary>Calls the handlers of <see cref="AdmissionClient.LeaseBroken"/>. One that throws or blocks harms nothing else.</summary>
/// <remarks>
/// A failed link can break thousands of leases at once. If their handlers blocked threads of the thread pool, renewals would starve.
/// So handlers start on a few threads of their own, which last only while there are calls to make.
/// </remarks>
internal sealed class BreakHandlers
{
    private const int MaxThreads = 16;

    private readonly Lock _lock = new();
    private readonly Queue<(Func<Lease, Task> Handler, Lease Lease)> _calls = [];
    private Func<Lease, Task>? _handlers;
    private int _threadCount;

    // Whether a thread has been started and has not yet looked at the queue.
    private bool _isThreadStarting;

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

            StartThreadIfNeeded();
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

    /// <summary>Any running thread may be blocked in a handler, so calls that are waiting always get a new one, up to the limit.</summary>
    private void StartThreadIfNeeded()
    {
        if (_calls.Count == 0 || _isThreadStarting || _threadCount == MaxThreads)
        {
            return;
        }

        new Thread(MakeCalls) { IsBackground = true, Name = "LeaseBroken" }.UnsafeStart();
        _isThreadStarting = true;
        _threadCount++;
    }

    private void MakeCalls()
    {
        lock (_lock)
        {
            _isThreadStarting = false;
        }

        while (true)
        {
            (Func<Lease, Task> Handler, Lease Lease) call;
            lock (_lock)
            {
                if (!_calls.TryDequeue(out call))
                {
                    _threadCount--;
                    return;
                }

                StartThreadIfNeeded();
            }

            // The thread is free again at the handler's first await, so the moves of many leases share a batch.
            _ = CallAsync(call.Handler, call.Lease);
        }
    }
}
