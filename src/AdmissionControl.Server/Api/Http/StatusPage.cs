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

    private static readonly Dictionary<string, string> ContentTypes = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".txt"] = "text/plain",
    };

    public static void MapStatusPage(this WebApplication app)
    {
        Map(app, "/", http => WriteFileAsync(http, "status.html"));
        Map(app, "/page/{name}", http => WriteFileAsync(http, $"{http.Request.RouteValues["name"]}"));

        // These two addresses are released.
        Map(app, "/status.css", http => WriteFileAsync(http, "status.css"));
        Map(app, "/status.js", http => WriteFileAsync(http, "status.js"));
    }

    private static void Map(WebApplication app, string path, RequestDelegate handler) =>
        app.MapGet(path, handler).Add(EndpointPolicy.Open.ApplyTo);

    /// <param name="name">A file of the folder Page, which is built into this assembly. No name reaches the file system.</param>
    private static async Task WriteFileAsync(HttpContext http, string name)
    {
        await using var content = typeof(StatusPage).Assembly.GetManifestResourceStream($"page/{name}");
        if (content is null)
        {
            http.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        http.Response.ContentType = $"{ContentTypes[Path.GetExtension(name)]}; charset=utf-8";
        http.Response.Headers.XContentTypeOptions = "nosniff";
        http.Response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;
        await content.CopyToAsync(http.Response.Body, http.RequestAborted);
    }
}
