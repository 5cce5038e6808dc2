using System.Text.Json.Nodes;
using Admission.V1;
using AdmissionControl.Formats;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Server;

/// <summary>
/// The gRPC calls as HTTP/JSON. Routes are listed here and not transcoded from annotations, so that protos/ needs no
/// third-party files and a misspelt field, such as a request id, is refused and not dropped.
/// </summary>
internal static class JsonApi
{
    public static void MapJsonApi(this WebApplication app)
    {
        var admission = app.Services.GetRequiredService<AdmissionApi>();
        var operators = app.Services.GetRequiredService<OperatorApi>();
        List<string> routes = [];
        Post<DecideRequest, DecideResponse>("/v1/decide", Decoding<DecideRequest, DecideResponse>(admission.DecideAsync));
        Post<ReleaseRequest, ReleaseResponse>("/v1/release", Decoding<ReleaseRequest, ReleaseResponse>(admission.ReleaseAsync));
        Post<RenewRequest, RenewResponse>("/v1/renew", Decoding<RenewRequest, RenewResponse>(admission.RenewAsync));
        Post<RevokeLeasesRequest, RevokeLeasesResponse>("/v1/revoke", operators.RunAsync);
        Post<SetPoolCapacityRequest, SetPoolCapacityResponse>("/v1/capacity", operators.RunAsync);
        Get<GetStatusRequest, GetStatusResponse>("/v1/status", operators.RunAsync);
        Get<ExplainRequest, ExplainResponse>("/v1/explain", operators.RunAsync);
        Get<ListLeasesRequest, ListLeasesResponse>("/v1/leases", operators.RunAsync);
        Get<GetTrafficRequest, GetTrafficResponse>("/v1/traffic", operators.RunAsync);

        // A plan is JSON already, so it travels as the body itself and what GET gives, POST takes.
        Map<GetPlanRequest>(HttpMethods.Get, "/v1/plan", async http =>
        {
            var plan = await operators.RunAsync(ReadQuery<GetPlanRequest>(http), Call.Of(http));
            http.Response.ContentType = "application/json";
            http.Response.Headers.ETag = $"\"{plan.PlanVersion}\"";
            await http.Response.Body.WriteAsync(plan.Plan.Memory, http.RequestAborted);
        });
        Map<ApplyPlanRequest>(HttpMethods.Post, "/v1/plan", async http =>
        {
            var request = ReadQuery<ApplyPlanRequest>(http);
            request.ExpectedVersion = VersionToMatch(http.Request) ?? request.ExpectedVersion;
            request.Plan = UnsafeByteOperations.UnsafeWrap(await ReadBodyAsync(http, FileLimits.MaxBytes));
            await WriteAsync(http, await operators.RunAsync(request, Call.Of(http)));
        });

        app.Map("/v1/{**rest}", http => JsonErrors.WriteAsync(http, NoSuchCall(http.Request, routes))).WithMetadata(Needs.Nothing);

        // The query of a POST would be ignored, and with it a ?domain= that was meant to take the call elsewhere.
        void Post<TIn, TOut>(string path, Func<TIn, Call, Task<TOut>> call)
            where TIn : IMessage<TIn>, new()
            where TOut : IMessage => Map<TIn>(HttpMethods.Post, path, async http => await WriteAsync(http, http.Request.Query.Count == 0
                ? await call(await ReadAsync<TIn>(http), Call.Of(http))
                : throw RequestChecks.Invalid("query", "this call takes its fields in the body")));

        void Get<TIn, TOut>(string path, Func<TIn, Call, Task<TOut>> call)
            where TIn : IMessage<TIn>, new()
            where TOut : IMessage =>
            Map<TIn>(HttpMethods.Get, path, async http => await WriteAsync(http, await call(ReadQuery<TIn>(http), Call.Of(http))));

        void Map<T>(string method, string path, RequestDelegate answer)
        {
            routes.Add($"{method} {path}");
            app.MapMethods(path, [method], OrRefuse(answer)).WithMetadata(Needs.Of(Methods.NameOf<T>()));
        }
    }

    private static Refusal NoSuchCall(HttpRequest request, List<string> routes) => new(
        StatusCode.NotFound, "path",
        $"there is no {SafeText.Shorten($"{request.Method} {request.Path}")}; the calls are {string.Join(", ", routes)}");

    private static long? VersionToMatch(HttpRequest request) =>
        $"{request.Headers.IfMatch}" is var tag and not ("" or "*")
            ? long.TryParse(tag.Trim('"'), provider: null, out var version) && version > 0
                ? version
                : throw RequestChecks.Invalid("If-Match", "expected the ETag of one plan, such as \"3\"")
            : null;

    private static Func<TIn, Call, Task<TOut>> Decoding<TIn, TOut>(Func<TIn, Call, Task<IAnswer>> answer)
        where TOut : IMessage<TOut>, new() =>
        async (request, call) => new MessageParser<TOut>(() => new TOut()).ParseFrom((await answer(request, call)).ToBytes());

    private static Task WriteAsync(HttpContext http, IMessage answer) => http.Response.WriteJsonLineAsync(MessageJson.Format(answer));

    private static RequestDelegate OrRefuse(RequestDelegate answer) => async http =>
    {
        try
        {
            await answer(http);
        }
        catch (Refusal refusal)
        {
            await JsonErrors.WriteAsync(http, refusal);
        }
        catch (BadHttpRequestException error)
        {
            var code = error.StatusCode == StatusCodes.Status413PayloadTooLarge ? StatusCode.ResourceExhausted : StatusCode.InvalidArgument;
            await JsonErrors.WriteAsync(http, new Refusal(code, "body", error.Message), error.StatusCode);
        }
    };

    private static async Task<T> ReadAsync<T>(HttpContext http)
        where T : IMessage<T>, new()
    {
        var body = await ReadBodyAsync(http, ApiLimits.MaxMessageBytes);
        return MessageJson.Parse<T>(RequestText.Decode(body.Span, "body"));
    }

    private static T ReadQuery<T>(HttpContext http)
        where T : IMessage<T>, new()
    {
        RequestText.CheckQueryEncoding($"{http.Request.QueryString}");
        var fields = new JsonObject();
        foreach (var (name, value) in http.Request.Query)
        {
            if (value.Count > 1)
            {
                throw RequestText.Repeated(SafeText.Shorten(name));
            }

            fields[name] = name is "validateOnly" or "validate_only" && bool.TryParse(value, out var flag) ? flag : value.ToString();
        }

        return MessageJson.Parse<T>(fields.ToJsonString());
    }

    private static async Task<ReadOnlyMemory<byte>> ReadBodyAsync(HttpContext http, int limit)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body, http.RequestAborted);
        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }
}
