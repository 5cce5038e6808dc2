using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using AdmissionControl.Server.Security;
using Microsoft.AspNetCore.Http;
using static AdmissionControl.Server.Api.Http.OpenApiParts;

namespace AdmissionControl.Server.Api.Http;

/// <summary>The OpenAPI description of the HTTP routes. It is derived from the table of routes and from the protos.</summary>
internal static class OpenApiDescription
{
    public const string Path = "/openapi.json";

    private const string MonitoringTag = "Monitoring";

    private const string Introduction =
        "The calls of the gRPC package admission.v1, as HTTP/JSON. Written by `admission schema`.\n\n"
        + "JSON follows protobuf's mapping, except that answers give 64-bit integers as numbers and include fields at their defaults. "
        + "A request may also spell a field as the protos do, such as `request_id`, and may put a number in quotes. "
        + "An unknown field, or one that is given twice, is refused. A later release may add fields to answers, and values to enums.";

    // It is built for the first request that asks for it, so that start-up does not pay for it.
    private static readonly Lazy<byte[]> Served = new(Write);

    /// <summary>The description holds no data of this server, so anyone may fetch it.</summary>
    public static async Task ServeAsync(HttpContext http)
    {
        http.Response.ContentType = "application/json; charset=utf-8";
        http.Response.Headers.XContentTypeOptions = "nosniff";
        await http.Response.Body.WriteAsync(Served.Value, http.RequestAborted);
    }

    public static byte[] Write()
    {
        var protos = new CommentedProtos();
        var schemas = new OpenApiSchemas(protos);
        var errors = new OpenApiErrors(schemas);
        var paths = DescribePaths(new OpenApiCalls(protos, schemas, errors));
        var responses = errors.ToComponents();

        var document = new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject { ["title"] = "AdmissionControl", ["version"] = "v1", ["description"] = Introduction },
            ["servers"] = new JsonArray(
                new JsonObject { ["url"] = "/", ["description"] = "The server that this description was fetched from." },
                new JsonObject { ["url"] = $"http://{new ServerOptions().Http}", ["description"] = "The default address." }),
            ["tags"] = DescribeTags(protos),
            ["paths"] = paths,
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject { [SecurityScheme] = DescribeBearerToken() },
                ["responses"] = responses,
                ["schemas"] = schemas.ToComponents(),
            },
        };
        return FileSchemas.ToIndentedJson(document);
    }

    private static JsonObject DescribePaths(OpenApiCalls calls)
    {
        var paths = new JsonObject();
        foreach (var route in JsonApi.Routes.All)
        {
            paths[route.Path] ??= new JsonObject();
            paths[route.Path]![route.HttpMethod.ToLowerInvariant()] = calls.Describe(route);
        }

        // These routes are not calls, so the protos do not describe them.
        paths["/healthz"] = DescribeGet(
            "GetLiveness",
            "Whether the process answers. It checks nothing else, since a restart would not fix a failing store.",
            RoleRequirement.None,
            new JsonObject { ["200"] = DescribeWord("Healthy", "It answers.") });
        paths["/readyz"] = DescribeGet(
            "GetReadiness",
            "Whether to send this server calls.",
            RoleRequirement.None,
            new JsonObject
            {
                ["200"] = DescribeWord("Healthy", "Some domain is healthy."),
                ["503"] = DescribeWord("Unhealthy", "No domain is healthy, or the server is stopping."),
            });

        var metrics = Body("In Prometheus's text format.", "text/plain", new JsonObject { ["type"] = "string" });
        paths["/metrics"] = DescribeGet(
            "GetMetrics",
            "The metrics of every domain. A caller that is limited to some domains cannot read them.",
            RoleRequirement.Viewer,
            OpenApiErrors.AddTo(new JsonObject { ["200"] = metrics }, "401", "403", "429"));

        var description = Body("An OpenAPI document.", JsonMediaType, new JsonObject { ["type"] = "object" });
        paths[Path] = DescribeGet("GetOpenApi", "This description.", RoleRequirement.None, new JsonObject { ["200"] = description });
        return paths;
    }

    private static JsonObject DescribeGet(string id, string description, RoleRequirement requirement, JsonObject responses) =>
        new() { ["get"] = Operation(id, MonitoringTag, description, requirement).With("responses", responses) };

    private static JsonObject DescribeWord(string word, string meaning) =>
        Body(meaning, "text/plain", new JsonObject { ["type"] = "string", ["enum"] = SchemaShapes.ToArray(word) });

    private static JsonArray DescribeTags(CommentedProtos protos) =>
    [
        .. protos.Services.Select(service => new JsonObject { ["name"] = service.Name, ["description"] = protos.Describe(service) }),
        new JsonObject { ["name"] = MonitoringTag, ["description"] = "What probes, scrapers and other tools call." },
    ];

    private static JsonObject DescribeBearerToken() => new()
    {
        ["type"] = "http",
        ["scheme"] = "bearer",
        ["description"] = "A token from the server's credentials file. Each operation names the lowest role that may call it: "
            + "viewer, then controller, then operator. The file may ask for a client certificate in place of a token, or with it. "
            + "A server with no credentials file needs neither.",
    };
}
