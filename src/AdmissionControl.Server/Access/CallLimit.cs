namespace AdmissionControl.Server;

/// <summary>Bounds the calls of one kind that are in progress: those of all callers together, and those of each.</summary>
internal sealed class CallLimit(int maxInAll, int maxForEach)
{
    private readonly Dictionary<string, int> _callsByCaller = [];
    private int _calls;

    /// <param name="caller">Null if callers cannot be told apart. Then only the limit for all holds.</param>
    public bool TryEnter(string? caller)
    {
        if (Interlocked.Increment(ref _calls) <= maxInAll && (caller is null || TryTakeShare(caller)))
        {
            return true;
        }

        Interlocked.Decrement(ref _calls);
        return false;
    }

    public void Leave(string? caller)
    {
        Interlocked.Decrement(ref _calls);
        if (caller is null)
        {
            return;
        }

        lock (_callsByCaller)
        {
            if (--_callsByCaller[caller] == 0)
            {
                _callsByCaller.Remove(caller);
            }
        }
    }

    private bool TryTakeShare(string caller)
    {
        lock (_callsByCaller)
        {
            var calls = _callsByCaller.GetValueOrDefault(caller);
            if (calls >= maxForEach)
            {
                return false;
            }

            _callsByCaller[caller] = calls + 1;
            return true;
        }
    }
}
