using AdmissionControl.Formats;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server;

/// <summary>The kinds of call that are counted apart, so that no kind can crowd out another.</summary>
internal enum CallKind
{
    /// <summary>Probes and the status page's files: they are answered at once, and never refused.</summary>
    Unlimited,
    Admission,
    Read,
    Change,
    Metrics,
    Reflection,
    HealthWatch,
}

/// <summary>Refuses a call, before its body is read, if its caller already has its share of that kind in progress.</summary>
internal sealed class LoadShedder(ServerOptions options, OverloadSignal overload, EarlyRefusals refusals)
{
    private const int MaxOtherCallsForEach = 64;

    // gRPC's own health checking keeps one watch on each connection, and many clients may be behind one address.
    private const int MaxHealthWatchesForEach = 1024;

    private static readonly Refusal Overloaded = new(StatusCode.ResourceExhausted, "too many calls are in progress; try again shortly", []);

    private readonly Dictionary<CallKind, CallLimit> _limits = new()
    {
        // No one controller can take the last sixteenth.
        [CallKind.Admission] = new(options.MaxCalls, options.MaxCalls - (options.MaxCalls / 16)),
        [CallKind.HealthWatch] = new(ApiLimits.MaxConnections, MaxHealthWatchesForEach),

        // The credentials file bounds the number of callers, and so their calls in all.
        [CallKind.Read] = new(int.MaxValue, MaxOtherCallsForEach),
        [CallKind.Change] = new(int.MaxValue, MaxOtherCallsForEach),
        [CallKind.Metrics] = new(int.MaxValue, MaxOtherCallsForEach),
        [CallKind.Reflection] = new(int.MaxValue, MaxOtherCallsForEach),
    };

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var kind = Needs.For(http).Kind;
        if (kind == CallKind.Unlimited)
        {
            return next(http);
        }

        var limit = _limits[kind];
        var caller = CallerOf(http, kind);
        var isLate = http.Features.Get<Intake>()?.TryTakeCall() is false;
        if (!isLate && limit.TryEnter(caller))
        {
            return PassAsync(http, next, limit, caller);
        }

        if (kind == CallKind.Admission)
        {
            overload.NoteRefusal();
        }

        return refusals.RefuseAsync(http, Overloaded);
    }

    private static string? CallerOf(HttpContext http, CallKind kind)
    {
        if (kind == CallKind.HealthWatch)
        {
            return $"{http.Connection.RemoteIpAddress}";
        }

        if (http.Features.Get<Credential>() is { } known)
        {
            return known.Name;
        }

        // With no credentials all callers are one, which may have every place for admissions.
        return kind == CallKind.Admission ? null : "";
    }

    private static async Task PassAsync(HttpContext http, RequestDelegate next, CallLimit limit, string? caller)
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
}
