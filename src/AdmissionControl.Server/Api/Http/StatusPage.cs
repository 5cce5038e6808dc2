using AdmissionControl.Server.Api.Handlers;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Api.Http;

/// <summary>
/// Serves a read-only page that polls /v1/status. Its files hold no data, so anyone may fetch them. The page asks for a token itself.
/// </summary>
internal static class StatusPage
{
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        + "img-src data:; frame-ancestors 'none'; form-action 'none'";

    public static void MapStatusPage(this WebApplication app)
    {
        MapFile(app, "/", "status.html", "text/html");
        MapFile(app, "/status.css", "status.css", "text/css");
        MapFile(app, "/status.js", "status.js", "text/javascript");
    }

    private static void MapFile(WebApplication app, string path, string resourceName, string contentType)
    {
        app.MapGet(path, http => WriteFileAsync(http, resourceName, contentType)).Add(EndpointPolicy.Open.ApplyTo);
    }

    private static async Task WriteFileAsync(HttpContext http, string resourceName, string contentType)
    {
        http.Response.ContentType = $"{contentType}; charset=utf-8";
        http.Response.Headers.XContentTypeOptions = "nosniff";
        http.Response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;

        await using var content = typeof(StatusPage).Assembly.GetManifestResourceStream(resourceName)!;
        await content.CopyToAsync(http.Response.Body, http.RequestAborted);
    }
}
