using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Keeps a WatchLeases stream open, and passes its events to the client's leases.</summary>
/// <remarks>The watch only makes news prompt. Renewals bring the same news, so no failure of it is an error for the user.</remarks>
internal sealed class LeaseWatcher(ServerChannels channels, LeaseRenewer renewer, AdmissionClientOptions options) : IDisposable
{
    private static readonly TimeSpan MaxPauseInOutage = TimeSpan.FromSeconds(1);

    // A server that lacks the call, or refuses it, may be upgraded or given new credentials. So it is asked again, but seldom.
    private static readonly TimeSpan MaxPauseAfterRefusal = TimeSpan.FromMinutes(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly Backoff _backoff = new(options.Time);
    private string _resumeToken = "";
    private int _isStarted;
    private long _missCount;

    /// <summary>
    /// Counts the news that may have been for a lease that the renewer did not have yet, because the answer that grants it was still
    /// on its way. If this changes while a lease is being taken, renew that lease to learn the news.
    /// </summary>
    public long MissCount => Interlocked.Read(ref _missCount);

    /// <summary>Opens the watch, unless it is open already.</summary>
    public void Start()
    {
        if (Interlocked.Exchange(ref _isStarted, 1) == 0)
        {
            Transport.StartWithoutExecutionContext(RunAsync);
        }
    }

    public void Dispose() => _stop.Cancel();

    private async Task RunAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            var maxPause = MaxPauseInOutage;
            try
            {
                await WatchAsync().ConfigureAwait(false);
            }
            catch (Exception error)
            {
                // This includes whatever the user's token function throws.
                if (!Connection.IsTransient(error))
                {
                    maxPause = MaxPauseAfterRefusal;
                }

                if (error is RpcException { StatusCode: StatusCode.InvalidArgument })
                {
                    _resumeToken = "";
                }
            }

            await _backoff.PauseAsync(maxPause, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task WatchAsync()
    {
        var channel = channels.GetOrOpen();
        try
        {
            var client = new AdmissionService.AdmissionServiceClient(channel);
            var request = new WatchLeasesRequest { Domain = options.Domain ?? "", ResumeToken = _resumeToken };
            using var call = client.WatchLeases(request, Transport.CreateHeaders(options), cancellationToken: _stop.Token);
            while (await call.ResponseStream.MoveNext(CancellationToken.None).ConfigureAwait(false))
            {
                _backoff.Reset();
                Handle(call.ResponseStream.Current);
            }
        }
        finally
        {
            channels.MoveOnFrom(channel);
        }
    }

    private void Handle(WatchLeasesResponse message)
    {
        foreach (var leaseEvent in message.Events)
        {
            Deliver(leaseEvent);
        }

        if (message.ResumeToken.Length > 0)
        {
            _resumeToken = message.ResumeToken;
        }

        if (message.Synced)
        {
            // Leases may have ended unseen before this message, and only a renewal tells of those.
            Interlocked.Increment(ref _missCount);
            renewer.RenewAllNow();
        }
    }

    private void Deliver(LeaseEvent leaseEvent)
    {
        var leases = renewer.Find(leaseEvent.LeaseId);
        if (leases.Length == 0)
        {
            // The lease may be added between the search and the count, and its taker would then see no miss. So search again.
            Interlocked.Increment(ref _missCount);
            leases = renewer.Find(leaseEvent.LeaseId);
        }

        foreach (var lease in leases)
        {
            if (leaseEvent.Kind == LeaseEventKind.Broken)
            {
                lease.Tracker.ReportBreak(leaseEvent.Revision, leaseEvent.DownLinks);
            }
            else if (leaseEvent.Kind is LeaseEventKind.Revoked or LeaseEventKind.Expired)
            {
                renewer.MarkLostIfHeld(lease);
            }
        }
    }
}
