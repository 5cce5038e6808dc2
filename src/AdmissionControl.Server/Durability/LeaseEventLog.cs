using System.Security.Cryptography;
using AdmissionControl.Core;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// The latest events of one session that holders did not ask for, numbered from 0. Each watch is only a position in it. So appending
/// costs the same however many watch, and a slow watch holds no one up: it falls off the start.
/// </summary>
/// <remarks>
/// Events are appended under the ledger's lock, and read without it. They are kept in segments that are never overwritten, so a reader
/// is given a part of one and nothing is copied.
/// </remarks>
/// <param name="capacity">It keeps at least this many events, and less than one segment more.</param>
internal sealed class LeaseEventLog(int capacity)
{
    private const int SegmentLength = 512;

    private static readonly Task<bool> AlreadyStored = Task.FromResult(true);

    private readonly Lock _lock = new();
    private readonly List<LoggedEvent[]> _segments = [];
    private long _start;
    private long _end;
    private Task<bool> _stored = AlreadyStored;
    private bool _isClosed;

    /// <summary>Null while nobody waits.</summary>
    private TaskCompletionSource? _changed;

    /// <summary>Tells this log from that of any other session, on any server.</summary>
    public string Id { get; } = RandomNumberGenerator.GetHexString(16, lowercase: true);

    /// <summary>Where the log ends now.</summary>
    public LogEnd End
    {
        get
        {
            lock (_lock)
            {
                return new LogEnd(_end, _stored, _isClosed);
            }
        }
    }

    /// <param name="stored">Tells when the journal has stored these ends. Null if there is no journal.</param>
    public void Append(ReadOnlySpan<LostLease> lostLeases, Task<bool>? stored)
    {
        if (lostLeases.IsEmpty)
        {
            return;
        }

        lock (_lock)
        {
            foreach (ref readonly var lost in lostLeases)
            {
                Add(LoggedEvent.EndOf(lost));
            }

            _stored = stored ?? AlreadyStored;
            WakeReaders();
        }
    }

    /// <param name="element">What went down, or null if leases may have broken anywhere.</param>
    /// <param name="stored">Tells when the journal has stored the change. Null if there is no journal.</param>
    public void AppendBreakage(NetworkElement? element, Task<bool>? stored)
    {
        lock (_lock)
        {
            Add(LoggedEvent.BreakageAt(element));
            _stored = stored ?? AlreadyStored;
            WakeReaders();
        }
    }

    /// <summary>Says that the session has ended, so that no more will come.</summary>
    public void Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            WakeReaders();
        }
    }

    /// <returns>A task that ends once the log has an event at the position, or is closed.</returns>
    public Task WaitForEventAt(long position)
    {
        lock (_lock)
        {
            if (position < _end || _isClosed)
            {
                return Task.CompletedTask;
            }

            _changed ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            return _changed.Task;
        }
    }

    /// <summary>Whether a reader at this position has missed nothing.</summary>
    public bool Reaches(long position)
    {
        lock (_lock)
        {
            return position >= _start;
        }
    }

    /// <summary>Gives the next few events from a position, or from the oldest that is kept if that is later.</summary>
    /// <param name="end">That of a <see cref="LogEnd"/> which is stored. No event from there on is given.</param>
    /// <returns>The events, and the position of the first.</returns>
    public (long Position, ReadOnlyMemory<LoggedEvent> Events) Read(long position, long end)
    {
        lock (_lock)
        {
            var first = Math.Max(position, _start);
            if (first >= end)
            {
                return (first, ReadOnlyMemory<LoggedEvent>.Empty);
            }

            var (segment, offset) = Math.DivRem((int)(first - _start), SegmentLength);
            var count = (int)Math.Min(SegmentLength - offset, end - first);
            return (first, _segments[segment].AsMemory(offset, count));
        }
    }

    private void Add(in LoggedEvent logged)
    {
        var offset = (int)(_end % SegmentLength);
        if (offset == 0)
        {
            _segments.Add(new LoggedEvent[SegmentLength]);
        }

        _segments[^1][offset] = logged;
        _end++;
        if (_end - _start - SegmentLength >= capacity)
        {
            _segments.RemoveAt(0);
            _start += SegmentLength;
        }
    }

    /// <summary>Waking takes time for each reader, so another thread does it.</summary>
    private void WakeReaders()
    {
        if (_changed is { } changed)
        {
            _changed = null;
            ThreadPool.UnsafeQueueUserWorkItem(static waiting => waiting.SetResult(), changed, preferLocal: false);
        }
    }

    /// <param name="Position">The number that the next event will get.</param>
    /// <param name="Stored">True once the events before that are stored, and false if they may not be. None may be sent before.</param>
    /// <param name="IsClosed">Whether no more will come.</param>
    public readonly record struct LogEnd(long Position, Task<bool> Stored, bool IsClosed);
}
