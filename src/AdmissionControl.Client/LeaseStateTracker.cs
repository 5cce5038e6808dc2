namespace AdmissionControl.Client;

/// <summary>Keeps one lease's state up to date, and announces each break once.</summary>
/// <remarks>
/// A break is reported by the watch, by renewals and by the answers to Modify. These reports repeat each other, and come in any order.
/// </remarks>
/// <param name="tryAnnounce">Tells the lease's owner of a break, without waiting. It gives false if nobody is listening yet.</param>
internal sealed class LeaseStateTracker(LeaseState initial, Func<bool> tryAnnounce)
{
    private readonly Lock _lock = new();
    private volatile LeaseState _state = initial;
    private long _reportCount;

    // The links of the break that was announced. It is null while there is none, and empty if they are not known.
    private HashSet<string>? _announcedLinks;

    // While a Modify is under way, an event may be about the path before it or after it. So the newest one waits for the answer.
    private bool _isModifying;
    private (long Revision, IReadOnlyList<string> DownLinks)? _waitingEvent;

    public LeaseState State => _state;

    /// <summary>Counts events and answers to Modify. Read it before a renewal is sent, for <see cref="ReportRenewal"/>.</summary>
    public long ReportCount => Interlocked.Read(ref _reportCount);

    public void BeginModify()
    {
        lock (_lock)
        {
            _isModifying = true;
        }
    }

    public void EndModify()
    {
        lock (_lock)
        {
            _isModifying = false;
            if (_waitingEvent is { } waiting)
            {
                _waitingEvent = null;
                ReportBreak(waiting.Revision, waiting.DownLinks);
            }
        }
    }

    /// <summary>Takes the whole state from an answer of the service, between <see cref="BeginModify"/> and its end.</summary>
    /// <param name="downLinks">Empty if the lease is not broken.</param>
    public void Replace(LeaseState state, IReadOnlyList<string> downLinks)
    {
        var isBroken = downLinks.Count > 0;
        lock (_lock)
        {
            Interlocked.Increment(ref _reportCount);

            // A lease that has moved has left its break behind. If it is broken all the same, that is a new break.
            var hasMoved = !state.Hops.SequenceEqual(_state.Hops) || !state.BackupHops.SequenceEqual(_state.BackupHops);
            if (hasMoved || !isBroken)
            {
                SetWhole(state);
            }

            if (isBroken)
            {
                SetBroken(state, downLinks);
            }
        }
    }

    /// <summary>Takes the news that the lease was broken at a revision. It is ignored if the lease has changed since.</summary>
    public void ReportBreak(long revision, IReadOnlyList<string> downLinks)
    {
        lock (_lock)
        {
            if (revision < _state.Revision || revision < _waitingEvent?.Revision)
            {
                return;
            }

            Interlocked.Increment(ref _reportCount);
            if (_isModifying)
            {
                _waitingEvent = (revision, downLinks);
                return;
            }

            SetBroken(_state, downLinks);
        }
    }

    /// <summary>Takes a renewal's news. It may be out of date, and so is ignored, if another report has come since it was sent.</summary>
    public void ReportRenewal(bool isBroken, long reportCountWhenSent)
    {
        lock (_lock)
        {
            if (_reportCount != reportCountWhenSent)
            {
                return;
            }

            if (isBroken)
            {
                SetBroken(_state, _state.DownLinks);
            }
            else if (_state.IsBroken)
            {
                SetWhole(_state.WithBreak(isBroken: false, downLinks: []));
            }
        }
    }

    private void SetWhole(LeaseState state)
    {
        _state = state;
        _announcedLinks = null;
    }

    private void SetBroken(LeaseState state, IReadOnlyList<string> downLinks)
    {
        _state = state.WithBreak(isBroken: true, downLinks);
        if (_announcedLinks is null)
        {
            if (tryAnnounce())
            {
                _announcedLinks = [.. downLinks];
            }

            return;
        }

        // A further link is a further break: it may be the path that has failed now, where before it was only the backup.
        var hasFurtherLink = _announcedLinks.Count > 0 && !_announcedLinks.IsSupersetOf(downLinks);
        if (!hasFurtherLink || tryAnnounce())
        {
            _announcedLinks.UnionWith(downLinks);
        }
    }
}
