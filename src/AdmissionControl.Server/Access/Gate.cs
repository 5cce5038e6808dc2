using System.Net;
using AdmissionControl.Formats;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>Every request passes here before its body is read: who is it, and may they?</summary>
internal sealed class Gate(ServerOptions options, EarlyRefusals refusals, ILogger<Gate> logger)
{
    private static readonly Credential Anyone = new("anyone", Role.Operator, null, null);

    private static readonly Refusal Unknown =
        new(StatusCode.Unauthenticated, "this call needs a known bearer token or client certificate", []);

    private readonly Reloading<Callers>? _callers = options.CredentialsFile is { } path
        ? new([path], files => new Callers(BadFileException.Unless(CredentialsFile.Read(files[0]))))
        : null;

    private readonly bool _isOpenOnLoopback =
        options is { CredentialsFile: null, Tls: null } && IPAddress.IsLoopback(options.Http.Address);

    /// <summary>Another object after each reload.</summary>
    public Callers? Callers => _callers?.Value;

    /// <summary>The caller of a request that has passed, as a log may show it.</summary>
    public static string Describe(HttpContext http) =>
        $"{(http.Features.Get<Credential>() is { } caller ? SafeText.Quote(caller.Name) : "anyone")} at "
        + (http.Features.Get<Voucher>()?.Address ?? $"{http.Connection.RemoteIpAddress}");

    public void Reload() => _callers?.Check(logger);

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        if (BrowserGuard.Judge(http.Request, _isOpenOnLoopback) is { } fromPage)
        {
            return refusals.RefuseAsync(http, fromPage);
        }

        var needs = Needs.For(http);
        if (needs.Role is not null && Judge(http, needs) is { } refusal)
        {
            return refusals.RefuseAsync(http, refusal);
        }

        return next(http);
    }

    /// <summary>For a stream, which must not outlast its caller's credentials.</summary>
    /// <param name="seen">The <see cref="Callers"/> that it was last checked against.</param>
    public void CheckAgain(HttpContext http, ref Callers? seen)
    {
        if (Interlocked.Exchange(ref seen, Callers) != Callers && Judge(http, Needs.Of("Exchange")) is { } refusal)
        {
            throw new Refusal(refusal.StatusCode, refusal.Status.Detail, []);
        }
    }

    private static string NameOf(Role role) => role.ToString().ToLowerInvariant();

    private Refusal? Judge(HttpContext http, Needs needs)
    {
        var caller = Identify(http);
        if (caller is not null && !ReferenceEquals(caller, Anyone))
        {
            http.Features.Set(caller);
        }

        return caller is null ? Unknown
            : caller.Role < needs.Role ? Denied($"is a {NameOf(caller.Role)}, and this call needs the role {NameOf(needs.Role.Value)}")
            : needs.AllDomains && caller.Domains is not null ? Denied("is limited to some domains, and this call tells of all")
            : null;

        Refusal Denied(string why) => new(StatusCode.PermissionDenied, $"{SafeText.Quote(caller.Name)} {why}", []);
    }

    private Credential? Identify(HttpContext http)
    {
        if (options.Storage is not EtcdCluster cluster || !http.Request.Headers.TryGetValue(Voucher.Header, out var header))
        {
            return _callers is null ? Anyone : _callers.Value.Identify(http);
        }

        var voucher = Voucher.Read(header.ToString(), cluster.Secret);
        http.Features.Set(voucher);

        // A replica that lets anyone in is no way into one that does not.
        return voucher is null ? null : voucher.Caller ?? (_callers is null ? Anyone : null);
    }
}
