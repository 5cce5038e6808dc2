using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary>Runs <c>admission leases --watch</c>: it prints each event on a line, and carries on through restarts and failovers.</summary>
internal sealed class LeaseWatch(ServerConnection server, Terminal terminal)
{
    private static readonly TimeSpan ReconnectPause = TimeSpan.FromMilliseconds(250);

    private string _resumeToken = "";
    private bool _hasEverAnswered;
    private bool _hasEverSynced;

    // Whether the latest stream has brought a message.
    private bool _hasAnswered;

    /// <summary>The only holder whose events are printed, or null for all.</summary>
    public string? Holder { get; init; }

    /// <summary>The only label whose events are printed, or null for all.</summary>
    public string? Label { get; init; }

    public bool PrintsJson { get; init; }

    public async Task RunAsync(CancellationToken stop)
    {
        try
        {
            while (true)
            {
                var cause = await WatchOneStreamAsync(stop);
                if (_hasAnswered)
                {
                    terminal.Error.WriteLine(SafeText.Escape($"The watch broke off ({cause}); still trying."));
                }

                await Task.Delay(ReconnectPause, terminal.Time, stop);
            }
        }
        catch (Exception error) when (error is (OperationCanceledException or RpcException) && stop.IsCancellationRequested)
        {
            // An interrupt is the normal way to end a watch.
        }
    }

    /// <returns>Why the stream ended, if another may do better. Any other failure is thrown.</returns>
    private async Task<string> WatchOneStreamAsync(CancellationToken stop)
    {
        _hasAnswered = false;
        var request = new WatchLeasesRequest { Domain = server.Domain, AllHolders = true, ResumeToken = _resumeToken };
        try
        {
            using var call = server.Admission.WatchLeases(request, cancellationToken: stop);
            while (await call.ResponseStream.MoveNext(stop))
            {
                Handle(call.ResponseStream.Current);
            }

            return "the server ended it";
        }
        catch (RpcException error) when (!stop.IsCancellationRequested && IsWorthRetrying(error))
        {
            return error.Status.DebugException is null ? error.Status.Detail : "the connection was lost";
        }
    }

    private bool IsWorthRetrying(RpcException error)
    {
        // A server that has never answered is more likely a wrong address than an outage.
        if (!_hasEverAnswered)
        {
            return false;
        }

        // A stream that had been working ends like this when its token is replaced. The next one reads the token again.
        var wasInterrupted = _hasAnswered && error.StatusCode is StatusCode.Unauthenticated or StatusCode.Cancelled;
        var isDownOrBusy = error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded or StatusCode.ResourceExhausted;
        var isTransportFailure = error.Status.DebugException is HttpRequestException or IOException;
        return wasInterrupted || isDownOrBusy || isTransportFailure;
    }

    private void Handle(WatchLeasesResponse message)
    {
        if (_hasEverAnswered && !_hasAnswered)
        {
            terminal.Error.WriteLine("Connected again.");
        }

        _hasAnswered = true;
        _hasEverAnswered = true;
        foreach (var leaseEvent in message.Events.Where(IsWanted))
        {
            var line = PrintsJson ? MessageJson.Format(leaseEvent) : LeaseView.FormatEvent(leaseEvent, terminal.Time.GetUtcNow());
            terminal.Out.WriteLine(line);
            terminal.Out.Flush();
        }

        if (message.ResumeToken.Length > 0)
        {
            _resumeToken = message.ResumeToken;
        }

        if (message.Synced)
        {
            terminal.Error.WriteLine(_hasEverSynced ? "The watch had a gap, in which leases may have ended unseen." : "Watching.");
            _hasEverSynced = true;
        }
    }

    private bool IsWanted(LeaseEvent leaseEvent) =>
        (Holder is null || leaseEvent.Holder == Holder) && (Label is null || leaseEvent.Label == Label);
}
