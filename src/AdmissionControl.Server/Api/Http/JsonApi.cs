using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Api.Http;

/// <summary>
/// The HTTP/JSON route of each call. Routes are listed here and not transcoded from annotations, for two reasons: protos/ then needs no
/// third-party files, and a misspelt field, such as a request id, is an error and is not silently dropped.
/// </summary>
internal static class JsonApi
{
    /// <summary>The routes that the server maps, and that <see cref="OpenApiDescription"/> describes.</summary>
    public static JsonRoutes Routes { get; } = ListRoutes();

    public static void MapJsonApi(this WebApplication app)
    {
        Routes.AddTo(app);
        app.MapGet(OpenApiDescription.Path, OpenApiDescription.ServeAsync).Add(EndpointPolicy.Open.ApplyTo);
        app.Map("/v1/{**rest}", Routes.WriteNotFoundAsync).Add(EndpointPolicy.Open.ApplyTo);
    }

    private static JsonRoutes ListRoutes()
    {
        var routes = new JsonRoutes();
        routes.MapControllerPost<DecideRequest, DecideResponse>("/v1/decide", handlers => handlers.DecideAsync);
        routes.MapControllerPost<ReleaseRequest, ReleaseResponse>("/v1/release", handlers => handlers.ReleaseAsync);
        routes.MapControllerPost<RenewRequest, RenewResponse>("/v1/renew", handlers => handlers.RenewAsync);
        routes.MapControllerPost<ModifyRequest, ModifyResponse>("/v1/modify", handlers => handlers.ModifyAsync);
        routes.MapPost<LeaseHandlers, RevokeLeasesRequest, RevokeLeasesResponse>("/v1/revoke", leases => leases.RevokeLeasesAsync);
        routes.MapPost<CapacityHandler, SetPoolCapacityRequest, SetPoolCapacityResponse>(
            "/v1/capacity", capacity => capacity.SetPoolCapacityAsync);
        routes.MapPost<LinkStateHandler, SetLinkStateRequest, SetLinkStateResponse>("/v1/link", links => links.SetLinkStateAsync);
        routes.MapGet<StatusHandlers, GetStatusRequest, GetStatusResponse>("/v1/status", status => status.GetStatusAsync);
        routes.MapGet<ExplainHandler, ExplainRequest, ExplainResponse>("/v1/explain", explain => explain.ExplainAsync);
        routes.MapGet<LeaseHandlers, ListLeasesRequest, ListLeasesResponse>("/v1/leases", leases => leases.ListLeasesAsync);
        routes.MapGet<LeaseHandlers, GetLeaseRequest, GetLeaseResponse>("/v1/lease", leases => leases.GetLeaseAsync);
        routes.MapGet<StatusHandlers, GetTrafficRequest, GetTrafficResponse>("/v1/traffic", status => status.GetTrafficAsync);
        routes.Map<WatchHandler, WatchLeasesRequest>(HttpMethods.Get, "/v1/watch", WatchAsync);

        // A plan is JSON already, so it travels as the body itself. What GET gives, POST takes.
        routes.Map<PlanHandlers, GetPlanRequest>(HttpMethods.Get, "/v1/plan", GetPlanAsync);
        routes.Map<PlanHandlers, ApplyPlanRequest>(HttpMethods.Post, "/v1/plan", ApplyPlanAsync);
        return routes;
    }

    /// <summary>An error before the first message is an ordinary response. One after it is the stream's last line.</summary>
    private static async Task WatchAsync(HttpContext http, WatchHandler watches)
    {
        var request = JsonRequestReader.ReadFromQuery<WatchLeasesRequest>(http.Request);
        try
        {
            await watches.WatchAsync(request, CallContext.From(http), message => http.Response.SendLineAsync(MessageJson.Format(message)));
        }
        catch (ApiException error) when (http.Response.HasStarted)
        {
            http.Response.WriteLastLine(error);
        }
    }

    private static async Task GetPlanAsync(HttpContext http, PlanHandlers plans)
    {
        var request = JsonRequestReader.ReadFromQuery<GetPlanRequest>(http.Request);
        var response = await plans.GetPlanAsync(request, CallContext.From(http));

        http.Response.ContentType = "application/json";
        http.Response.Headers.ETag = $"\"{response.PlanVersion}\"";
        await http.Response.Body.WriteAsync(response.Plan.Memory, http.RequestAborted);
    }

    private static async Task ApplyPlanAsync(HttpContext http, PlanHandlers plans)
    {
        var request = JsonRequestReader.ReadFromQuery<ApplyPlanRequest>(http.Request);
        request.ExpectedVersion = ParseIfMatch(http.Request) ?? request.ExpectedVersion;
        var body = await JsonRequestReader.ReadBytesAsync(http, FileLimits.MaxBytes);
        request.Plan = UnsafeByteOperations.UnsafeWrap(body);

        var response = await plans.ApplyPlanAsync(request, CallContext.From(http));
        await http.Response.WriteJsonLineAsync(MessageJson.Format(response));
    }

    /// <returns>The plan version that the If-Match header requires, or null if any will do.</returns>
    private static long? ParseIfMatch(HttpRequest request)
    {
        var tag = request.Headers.IfMatch.ToString();
        if (tag is "" or "*")
        {
            return null;
        }

        if (!long.TryParse(tag.Trim('"'), provider: null, out var version) || version <= 0)
        {
            throw ApiException.InvalidArgument("If-Match", "expected the ETag of one plan, such as \"3\"");
        }

        return version;
    }
}
