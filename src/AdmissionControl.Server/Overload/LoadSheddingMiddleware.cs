using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Overload;

/// <summary>
/// Rejects a call, before its body is read, if too many of its kind are in progress or its connection has waited too long for the CPU.
/// It runs after authentication, because the limits are for each caller.
/// </summary>
internal sealed class LoadSheddingMiddleware(ServerOptions options, OverloadSignal overload, RejectionWriter rejections)
{
    private const int MaxOtherCallsPerCaller = 64;
    private const int MaxLinkReportsPerCaller = 1024;

    // gRPC's own health checking keeps one watch on each connection, and many clients may be behind one address.
    private const int MaxHealthWatchesPerAddress = 1024;

    private static readonly ApiException Overloaded =
        new(StatusCode.ResourceExhausted, "too many calls are in progress; try again shortly");

    private readonly Dictionary<CallKind, ConcurrencyLimit> _limits = new()
    {
        // One controller cannot take the last sixteenth, so the others always have some room.
        [CallKind.Admission] = new(options.MaxCalls, options.MaxCalls - (options.MaxCalls / 16)),
        [CallKind.LeaseWatch] = new(options.Watches.MaxWatches, options.Watches.MaxWatches / 2),
        [CallKind.HealthWatch] = new(ApiLimits.MaxConnections, MaxHealthWatchesPerAddress),

        // These need no total, because the credentials file limits the number of callers.
        [CallKind.LinkState] = new(int.MaxValue, MaxLinkReportsPerCaller),
        [CallKind.Read] = new(int.MaxValue, MaxOtherCallsPerCaller),
        [CallKind.Change] = new(int.MaxValue, MaxOtherCallsPerCaller),
        [CallKind.Metrics] = new(int.MaxValue, MaxOtherCallsPerCaller),
        [CallKind.Reflection] = new(int.MaxValue, MaxOtherCallsPerCaller),
    };

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var kind = CallKindMetadata.KindOfRequest(http);
        if (kind == CallKind.Unlimited)
        {
            return next(http);
        }

        // Only the connections of the gRPC port have such a reader.
        var connection = http.Features.Get<BackpressurePipeReader>();
        if (connection is not null && !connection.TryAcceptCall())
        {
            return ShedAsync(http, kind);
        }

        var limit = _limits[kind];
        var caller = GetCallerKey(http, kind);
        if (!limit.TryEnter(caller))
        {
            return ShedAsync(http, kind);
        }

        return RunAndLeaveAsync(http, next, limit, caller);
    }

    /// <returns>The name under which the call is counted, or null if it counts only towards the total.</returns>
    private static string? GetCallerKey(HttpContext http, CallKind kind)
    {
        if (kind == CallKind.HealthWatch)
        {
            return $"{http.Connection.RemoteIpAddress}";
        }

        if (http.Features.Get<Credential>() is { } caller)
        {
            return caller.Name;
        }

        // With no credentials all callers count as one, which may use the whole limit for admissions or watches.
        return kind is CallKind.Admission or CallKind.LeaseWatch ? null : "";
    }

    private static async Task RunAndLeaveAsync(HttpContext http, RequestDelegate next, ConcurrencyLimit limit, string? caller)
    {
        try
        {
            await next(http);
        }
        finally
        {
            limit.Leave(caller);
        }
    }

    private Task ShedAsync(HttpContext http, CallKind kind)
    {
        if (kind == CallKind.Admission)
        {
            overload.RecordRejection();
        }

        return rejections.RejectAsync(http, Overloaded);
    }
}
