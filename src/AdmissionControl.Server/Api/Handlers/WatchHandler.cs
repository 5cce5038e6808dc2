using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Cluster;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>
/// The call WatchLeases, for gRPC and HTTP/JSON alike. A watch is fed by this server's session if it has one, and otherwise by the
/// domain's leader. When that source ends, the watch goes on from the next with its last token, so its caller sees no failover.
/// </summary>
/// <param name="forwarder">Null unless this server is one of several replicas.</param>
internal sealed class WatchHandler(
    DomainRouter router,
    CallerAuthenticator authenticator,
    ServerOptions options,
    ShutdownSignal shutdown,
    LeaderForwarder? forwarder = null)
{
    private static readonly TimeSpan PauseBetweenTries = TimeSpan.FromMilliseconds(50);

    /// <summary>Runs until the caller leaves.</summary>
    /// <param name="write">Sends one message, and flushes it.</param>
    /// <exception cref="ApiException">The server has ended the watch.</exception>
    public async Task WatchAsync(WatchLeasesRequest request, CallContext call, Func<WatchLeasesResponse, Task> write)
    {
        using var stream = new WatchStream(call, write, CreateAuthorizer(request, call), options.Watches, shutdown.Token);
        try
        {
            await FeedAsync(request, call, stream);
        }
        catch (OperationCanceledException) when (call.Cancellation.IsCancellationRequested)
        {
            // This is the normal way for a watch to end.
        }
    }

    /// <returns>An action that throws if the caller may no longer have this watch.</returns>
    private Action CreateAuthorizer(WatchLeasesRequest request, CallContext call)
    {
        // Only the replica that holds the caller's stream has its credentials, and it goes on checking them.
        if (ForwardedIdentity.IsForwarded(call.Http))
        {
            return () => { };
        }

        var authorization = new StreamAuthorization(authenticator, call.Http);
        var callerName = call.CallerName;
        return () =>
        {
            authorization.ReauthorizeIfReloaded();
            router.ResolveName(request.Domain, call.Http);
            if (call.CallerName != callerName)
            {
                throw new ApiException(StatusCode.Unavailable, "the caller's credentials now have another name; watch again");
            }
        };
    }

    private async Task FeedAsync(WatchLeasesRequest request, CallContext call, WatchStream stream)
    {
        var waitingSince = Stopwatch.GetTimestamp();
        while (true)
        {
            stream.ThrowIfMustEnd();
            var domain = router.Resolve(request.Domain, call.Http);
            var resumed = new WatchLeasesRequest(request) { ResumeToken = stream.LastToken ?? request.ResumeToken };
            var lastSentBefore = stream.LastSentTimestamp;
            await FeedFromOneSourceAsync(domain, resumed, call, stream);

            if (stream.LastSentTimestamp != lastSentBefore)
            {
                waitingSince = Stopwatch.GetTimestamp();
            }

            // The replica that forwarded a watch finds the next leader itself, so that no watch passes through a chain of replicas.
            var hasWaitedTooLong = Stopwatch.GetElapsedTime(waitingSince) >= options.Watches.ReconnectTimeout;
            if (hasWaitedTooLong || ForwardedIdentity.IsForwarded(call.Http))
            {
                throw router.NotServedError();
            }

            await Task.Delay(PauseBetweenTries, call.Cancellation);
        }
    }

    /// <summary>Returns when the source ends, and at once if there is none.</summary>
    private async Task FeedFromOneSourceAsync(Domain domain, WatchLeasesRequest request, CallContext call, WatchStream stream)
    {
        var token = ResumeToken.Parse(request.ResumeToken);
        if (domain.DurableLedger is { IsOpen: true, Session: { } session })
        {
            var watched = new LeaseFilter { Holder = request.AllHolders ? null : call.CallerName ?? "" };
            await new SessionWatch(domain, session, watched, stream).RunAsync(token);
        }
        else if (router.FindLeaderToForwardTo(domain, call.Http) is { } leader)
        {
            await RelayAsync(domain, leader, request, call, stream);
        }
    }

    /// <summary>Passes the leader's messages on, one at a time. So a caller that reads slowly is slow at the leader too.</summary>
    private async Task RelayAsync(Domain domain, Replica leader, WatchLeasesRequest request, CallContext call, WatchStream stream)
    {
        using var forwarded = forwarder!.TryOpenStream(leader, GrpcMethods.WatchLeases, request, call.Http);
        if (forwarded is null)
        {
            return;
        }

        while (true)
        {
            // A paused leader neither sends nor closes, so the wait ends when the cluster drops it.
            var reading = LeaderForwarder.TryReadAsync(forwarded, leader);
            var isRead = await stream.WaitAsync(reading, () => router.FindLeaderToForwardTo(domain, call.Http)?.Url == leader.Url);
            if (!isRead || await reading is not { } message)
            {
                return;
            }

            await stream.SendAsync(message);
        }
    }
}
