using System.Net;
using AdmissionControl.Server.Errors;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Security;

/// <summary>Keeps a web page that is open in the operator's browser from using the server.</summary>
internal sealed class BrowserGuardMiddleware(ServerOptions options, RejectionWriter rejections)
{
    private readonly bool _isOpenOnLoopback =
        options.CredentialsFile is null && options.Tls is null && IPAddress.IsLoopback(options.Http.Address);

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var request = http.Request;

        // Cross-site request forgery: a browser names the page's origin on every POST, and no page has reason to change anything.
        if (request.Headers.Origin.Count > 0 && !HttpMethods.IsGet(request.Method))
        {
            return DenyAsync(http, "Origin", "web pages may not call this API");
        }

        // DNS rebinding: a page can point its own host name at 127.0.0.1, and so read our answers as if they were its own.
        // Under TLS the name would not match our certificate, and without TLS browsers speak only HTTP/1.
        if (_isOpenOnLoopback && !HttpProtocol.IsHttp2(request.Protocol) && !IsLocalhostOrAddress(request.Host.Host))
        {
            return DenyAsync(http, "Host", "a server on loopback answers only to localhost or an IP address");
        }

        return next(http);
    }

    private static bool IsLocalhostOrAddress(string host) =>
        host.Length == 0 || host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || IPAddress.TryParse(host, out _);

    private Task DenyAsync(HttpContext http, string header, string description) =>
        rejections.RejectAsync(http, new ApiException(StatusCode.PermissionDenied, header, description));
}
