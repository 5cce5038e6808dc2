using AdmissionControl.Server.Errors;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Security;

/// <summary>
/// Authorizes the caller of a stream again whenever the credentials file has been reloaded. The middleware sees only the start
/// of a stream, and a stream must not outlast its caller's credentials.
/// </summary>
internal sealed class StreamAuthorization(CallerAuthenticator authenticator, HttpContext http)
{
    // It starts as null, because the file may have been reloaded since the middleware looked.
    private CredentialTable? _checkedAgainst;

    /// <summary>Call it for each message.</summary>
    /// <exception cref="ApiException">The caller may no longer use the stream.</exception>
    public void ReauthorizeIfReloaded()
    {
        var credentials = authenticator.Credentials;
        if (credentials == _checkedAgainst)
        {
            return;
        }

        _checkedAgainst = credentials;
        var caller = authenticator.Authenticate(http);
        if (AuthorizationMiddleware.FindError(caller, RoleRequirement.ForRequest(http)) is { } error)
        {
            // The error may be an instance that all calls share, and throwing that would write a stack trace into it.
            throw new ApiException(error.StatusCode, error.Status.Detail);
        }
    }
}
