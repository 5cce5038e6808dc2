namespace AdmissionControl.Server.Overload;

/// <summary>Limits the calls of one kind that are in progress: those of all callers together, and those of each caller.</summary>
internal sealed class ConcurrencyLimit(int maxTotal, int maxPerCaller)
{
    private readonly Dictionary<string, int> _callsByCaller = [];
    private int _calls;

    /// <summary>Counts a call as in progress, if there is room for it. Then <see cref="Leave"/> must follow.</summary>
    /// <param name="caller">Null if callers cannot be told apart. Then only the total is limited.</param>
    public bool TryEnter(string? caller)
    {
        var calls = Interlocked.Increment(ref _calls);
        if (calls <= maxTotal && TryEnterForCaller(caller))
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
            _callsByCaller[caller]--;
            if (_callsByCaller[caller] == 0)
            {
                _callsByCaller.Remove(caller);
            }
        }
    }

    private bool TryEnterForCaller(string? caller)
    {
        if (caller is null)
        {
            return true;
        }

        lock (_callsByCaller)
        {
            var calls = _callsByCaller.GetValueOrDefault(caller);
            if (calls >= maxPerCaller)
            {
                return false;
            }

            _callsByCaller[caller] = calls + 1;
            return true;
        }
    }
}
