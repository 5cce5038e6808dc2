using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Feeds a watch from one session of this server: it follows the event log, and scans for the leases that broke.</summary>
/// <remarks>Its Try methods return false when the session can no longer be used. The watch then goes on from another.</remarks>
/// <param name="watched">Says whose leases are watched.</param>
internal sealed class SessionWatch(Domain domain, LedgerSession session, LeaseFilter watched, WatchStream stream)
{
    // Small messages keep what is buffered for a caller that does not read small too.
    private const int MaxMessageBytes = 32 * 1024;

    private readonly LeaseEventLog _log = session.Events;
    private long _position;
    private bool _isSynced;

    /// <summary>A scan sees the leases as they are when it runs, so it also covers the later breakages before this position.</summary>
    private long _scannedUpTo;

    // The next message, with the events that have been gathered for it.
    private WatchLeasesResponse _message = new();
    private int _messageBytes;

    /// <summary>Runs until the session ends.</summary>
    /// <param name="token">Where the watch has got to, or null if it is new.</param>
    public async Task RunAsync(ResumeToken? token)
    {
        StartFrom(token);
        if (_isSynced)
        {
            // The caller learns at once that its watch is open.
            await SendAsync();
        }
        else if (!await TrySyncAsync())
        {
            return;
        }

        while (await TryFollowAsync())
        {
            stream.ThrowIfMustEnd();
        }
    }

    private static LeaseEvent ToEndEvent(in LoggedEvent logged) => new()
    {
        LeaseId = logged.Lease.ToString(),
        Kind = logged.Kind == LoggedEventKind.Revoked ? LeaseEventKind.Revoked : LeaseEventKind.Expired,
        Label = logged.Label ?? "",
        Holder = logged.Holder ?? "",
        Revision = logged.Revision,
    };

    private static LeaseEvent ToBrokenEvent(LeaseState lease, LedgerSession session) => new()
    {
        LeaseId = lease.Id.ToString(),
        Kind = LeaseEventKind.Broken,
        Label = lease.Grant.Label ?? "",
        Holder = lease.Holder ?? "",
        Revision = lease.Grant.Revision,
        DownLinks = { session.Ledger.DownLinksOf(lease.Grant) },
    };

    /// <returns>What the breakages among these events set down, or null if leases may have broken anywhere.</returns>
    private static HashSet<NetworkElement>? FindElementsSetDown(ReadOnlySpan<LoggedEvent> events)
    {
        HashSet<NetworkElement> elements = [];
        foreach (ref readonly var logged in events)
        {
            if (logged.Kind != LoggedEventKind.Breakage)
            {
                continue;
            }

            if (logged.Element is not { } element)
            {
                return null;
            }

            elements.Add(element);
        }

        return elements;
    }

    private bool IsServing() => domain.DurableLedger.IsOpen && domain.DurableLedger.Session == session;

    private void StartFrom(ResumeToken? token)
    {
        if (token is not { } resumed)
        {
            _position = _log.End.Position;
            return;
        }

        // A watch that comes from an earlier session has seen nothing of this one.
        if (resumed.LogId != _log.Id)
        {
            return;
        }

        if (resumed.Position > _log.End.Position)
        {
            throw ResumeToken.NotOursError();
        }

        _position = resumed.Position;
        _isSynced = resumed.IsSynced && _log.Reaches(_position);
    }

    /// <summary>Sends the ends that the log still has, then all the leases that are broken, and then says so.</summary>
    private async Task<bool> TrySyncAsync()
    {
        var end = _log.End;
        _scannedUpTo = end.Position;
        if (!await TrySendUpToAsync(end) || !await TryAddBrokenLeasesAsync(at: null))
        {
            return false;
        }

        await SendIfAnyEventsAsync();
        _isSynced = true;
        _message.Synced = true;
        await SendAsync();
        return true;
    }

    /// <summary>Sends what is new, or else waits for something to be.</summary>
    private async Task<bool> TryFollowAsync()
    {
        var end = _log.End;
        if (_position >= end.Position && (end.IsClosed || !IsServing()))
        {
            return false;
        }

        if (stream.IsHeartbeatDue)
        {
            await SendAsync();
        }

        if (_position < end.Position)
        {
            return await TrySendUpToAsync(end);
        }

        await stream.WaitAsync(_log.WaitForEventAt(_position), () => IsServing() && !stream.IsHeartbeatDue);
        return true;
    }

    private async Task<bool> TrySendUpToAsync(LeaseEventLog.LogEnd end)
    {
        var isSettled = await stream.WaitAsync(end.Stored, IsServing);
        if (!isSettled || !await end.Stored)
        {
            return false;
        }

        while (_position < end.Position)
        {
            // Until it is synced, a watch is promised only what the log still has. So one that starts far behind is not cut off for that.
            var (first, events) = _log.Read(_position, end.Position);
            if (first > _position && _isSynced)
            {
                throw WatchStream.TooSlowError("it fell further behind than the server keeps events");
            }

            _position = first;
            if (!await TryAddAsync(events))
            {
                return false;
            }

            await SendIfAnyEventsAsync();
        }

        return true;
    }

    /// <summary>Moves past the events at the position, and adds those of the watched leases to the message.</summary>
    private async Task<bool> TryAddAsync(ReadOnlyMemory<LoggedEvent> events)
    {
        for (var rest = events; !rest.IsEmpty; rest = rest[1..])
        {
            var logged = rest.Span[0];
            if (logged.Kind == LoggedEventKind.Breakage && _position >= _scannedUpTo)
            {
                // The position stays here during the scan, so a watch that is resumed from the middle of it scans again.
                _scannedUpTo = _position + rest.Length;
                if (!await TryAddBrokenLeasesAsync(FindElementsSetDown(rest.Span)))
                {
                    return false;
                }
            }

            _position++;
            if (logged.Kind != LoggedEventKind.Breakage && watched.MatchesHolder(logged.Holder))
            {
                await AddAsync(ToEndEvent(logged));
            }
        }

        return true;
    }

    /// <param name="at">The links and nodes at which to look, or null for anywhere.</param>
    private async Task<bool> TryAddBrokenLeasesAsync(HashSet<NetworkElement>? at)
    {
        var scan = new LeaseScan(watched with { OnlyBroken = true, AtAnyOf = at });
        while (!scan.IsDone)
        {
            // A caller can begin to move the first leases while the rest are still being found.
            await SendIfAnyEventsAsync();

            var chunk = TryReadChunkAsync(scan);
            var isRead = await stream.WaitAsync(chunk, IsServing);
            if (!isRead || await chunk is not { } events)
            {
                return false;
            }

            foreach (var broken in events)
            {
                await AddAsync(broken);
            }
        }

        return true;
    }

    /// <returns>Null if the session has ended, or its store is behind.</returns>
    private async Task<List<LeaseEvent>?> TryReadChunkAsync(LeaseScan scan)
    {
        try
        {
            return await domain.ScanPacer.RunChunkAsync(current => scan.ReadNextChunk(current, ToBrokenEvent), requiredSession: session);
        }
        catch (ApiException)
        {
            return null;
        }
    }

    private Task AddAsync(LeaseEvent leaseEvent)
    {
        _message.Events.Add(leaseEvent);
        _messageBytes += leaseEvent.CalculateSize();
        return _messageBytes >= MaxMessageBytes ? SendAsync() : Task.CompletedTask;
    }

    private Task SendIfAnyEventsAsync() => _message.Events.Count > 0 ? SendAsync() : Task.CompletedTask;

    private Task SendAsync()
    {
        var message = _message;
        message.ResumeToken = new ResumeToken(_log.Id, _position, _isSynced).ToString();
        _message = new WatchLeasesResponse();
        _messageBytes = 0;
        return stream.SendAsync(message);
    }
}
