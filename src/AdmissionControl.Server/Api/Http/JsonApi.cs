using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Server.Api.Http;

/// <summary>
/// The HTTP/JSON route of each call. Routes are listed here and not transcoded from annotations, for two reasons: protos/ then needs no
/// third-party files, and a misspelt field, such as a request id, is an error and is not silently dropped.
/// </summary>
internal static class JsonApi
{
    public static void MapJsonApi(this WebApplication app)
    {
        var admission = app.Services.GetRequiredService<AdmissionHandlers>();
        var watches = app.Services.GetRequiredService<WatchHandler>();
        var leases = app.Services.GetRequiredService<LeaseHandlers>();
        var capacity = app.Services.GetRequiredService<CapacityHandler>();
        var links = app.Services.GetRequiredService<LinkStateHandler>();
        var status = app.Services.GetRequiredService<StatusHandlers>();
        var explain = app.Services.GetRequiredService<ExplainHandler>();
        var plans = app.Services.GetRequiredService<PlanHandlers>();

        var routes = new JsonRoutes(app);
        routes.MapControllerPost<DecideRequest, DecideResponse>("/v1/decide", admission.DecideAsync);
        routes.MapControllerPost<ReleaseRequest, ReleaseResponse>("/v1/release", admission.ReleaseAsync);
        routes.MapControllerPost<RenewRequest, RenewResponse>("/v1/renew", admission.RenewAsync);
        routes.MapControllerPost<ModifyRequest, ModifyResponse>("/v1/modify", admission.ModifyAsync);
        routes.MapPost<RevokeLeasesRequest, RevokeLeasesResponse>("/v1/revoke", leases.RevokeLeasesAsync);
        routes.MapPost<SetPoolCapacityRequest, SetPoolCapacityResponse>("/v1/capacity", capacity.SetPoolCapacityAsync);
        routes.MapPost<SetLinkStateRequest, SetLinkStateResponse>("/v1/link", links.SetLinkStateAsync);
        routes.MapGet<GetStatusRequest, GetStatusResponse>("/v1/status", status.GetStatusAsync);
        routes.MapGet<ExplainRequest, ExplainResponse>("/v1/explain", explain.ExplainAsync);
        routes.MapGet<ListLeasesRequest, ListLeasesResponse>("/v1/leases", leases.ListLeasesAsync);
        routes.MapGet<GetLeaseRequest, GetLeaseResponse>("/v1/lease", leases.GetLeaseAsync);
        routes.MapGet<GetTrafficRequest, GetTrafficResponse>("/v1/traffic", status.GetTrafficAsync);
        routes.Map<WatchLeasesRequest>(HttpMethods.Get, "/v1/watch", http => WatchAsync(http, watches));

        // A plan is JSON already, so it travels as the body itself. What GET gives, POST takes.
        routes.Map<GetPlanRequest>(HttpMethods.Get, "/v1/plan", http => GetPlanAsync(http, plans));
        routes.Map<ApplyPlanRequest>(HttpMethods.Post, "/v1/plan", http => ApplyPlanAsync(http, plans));
        routes.MapNotFound("/v1/{**rest}");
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
