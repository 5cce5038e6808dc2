using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Security;

/// <summary>Rejects a call, before its body is read, unless the caller is known and has the role that the endpoint requires.</summary>
internal sealed class AuthorizationMiddleware(CallerAuthenticator authenticator, RejectionWriter rejections)
{
    private static readonly ApiException UnknownCaller =
        new(StatusCode.Unauthenticated, "this call needs a known bearer token or client certificate");

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var requirement = RoleRequirement.ForRequest(http);
        if (requirement.MinRole is null)
        {
            return next(http);
        }

        var caller = authenticator.Authenticate(http);
        if (FindError(caller, requirement) is { } error)
        {
            return rejections.RejectAsync(http, error);
        }

        return next(http);
    }

    /// <param name="caller">Null if the caller is unknown.</param>
    /// <returns>Why the caller may not make the call, or null if it may.</returns>
    public static ApiException? FindError(Credential? caller, RoleRequirement requirement)
    {
        if (caller is null)
        {
            return UnknownCaller;
        }

        if (requirement.MinRole is { } minRole && caller.Role < minRole)
        {
            return PermissionDenied(caller, $"is a {NameOf(caller.Role)}, and this call needs the role {NameOf(minRole)}");
        }

        if (requirement.CoversAllDomains && caller.Domains is not null)
        {
            return PermissionDenied(caller, "is limited to some domains, and this call tells of all");
        }

        return null;
    }

    private static ApiException PermissionDenied(Credential caller, string reason) =>
        new(StatusCode.PermissionDenied, $"{SafeText.Quote(caller.Name)} {reason}");

    private static string NameOf(Role role) => role.ToString().ToLowerInvariant();
}
