using System.Text;
using System.Text.Json.Nodes;
using AdmissionControl.Server.Api.Http;
using AdmissionControl.Server.Security;
using Grpc.AspNetCore.Server;
using Json.Schema;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace AdmissionControl.Tests.Schemas;

public sealed class OpenApiDocumentTests
{
    private static readonly string Document = Encoding.UTF8.GetString(OpenApiDescription.Write());

    [Fact]
    public void It_is_valid_OpenAPI()
    {
        var (document, diagnostic) = OpenApiDocument.Parse(Document, "json");

        Assert.Equal(OpenApiSpecVersion.OpenApi3_1, diagnostic!.SpecificationVersion);
        Assert.Empty(diagnostic.Errors);
        Assert.Empty(diagnostic.Warnings);
        Assert.Contains("/v1/decide", document!.Paths.Keys);

        // That library is lenient about the schemas inside a description.
        Assert.All(ListSchemas(), schema => Assert.True(MetaSchemas.Draft202012.Evaluate(Validator.ToElement(schema)).IsValid));
    }

    [Fact]
    public void Every_field_has_its_comment_with_names_as_JSON_spells_them()
    {
        var fields = ListSchemas().SelectMany(schema => schema["properties"]?.AsObject() ?? []);
        var requestType = JsonNode.Parse(Document)!["components"]!["schemas"]!["DecideRequest"]!;

        Assert.All(fields, field => Assert.NotEmpty((string?)field.Value!["description"] ?? ""));
        Assert.Contains("either a requestType, or a source", (string?)requestType["description"]);
    }

    [Fact]
    public async Task It_has_exactly_the_routes_of_the_server_with_their_roles()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var endpoints = server.Server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Where(endpoint => endpoint.RoutePattern.Parameters.Count == 0 && endpoint.Metadata.GetMetadata<GrpcMethodMetadata>() is null);
        List<string> served = [];
        foreach (var endpoint in endpoints)
        {
            var method = endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods.Single() ?? "GET";
            var path = endpoint.RoutePattern.RawText!;
            var role = endpoint.Metadata.GetRequiredMetadata<RoleRequirement>().MinRole;
            if (role is not null || !await IsPartOfStatusPageAsync(server.Caller, path))
            {
                served.Add($"{method} {path} {role?.ToString().ToLowerInvariant()}");
            }
        }

        var described = new ApiContract(await server.Caller.GetAsync("/openapi.json")).Operations
            .Select(operation => $"{operation.Key} {operation.Value["security"]!.AsArray().SingleOrDefault()?["bearer"]![0]}");
        Assert.Equal(served.Order(), described.Order());
    }

    [Fact]
    public async Task The_server_serves_the_file_of_the_repository()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));

        Assert.Equal(File.ReadAllText(Repository.PathOf("schemas/openapi.json")), await server.Caller.GetAsync("/openapi.json"));
    }

    [Theory]
    [InlineData("""{"released": true}""", true)]
    [InlineData("""{"released": true, "undeclared": 1}""", false)]
    [InlineData("""{"released": "true"}""", false)]
    [InlineData("{}", false)]
    public void The_check_of_answers_is_strict(string answer, bool isValid)
    {
        var contract = new ApiContract(Document);
        var schema = contract.FindResponse("POST /v1/release", 200)["content"]!["application/json"]!["schema"]!;

        Assert.Equal(isValid, contract.ValidatorOf(schema).Accepts(JsonNode.Parse(answer)));
    }

    private static IEnumerable<JsonNode> ListSchemas() =>
        JsonNode.Parse(Document)!["components"]!["schemas"]!.AsObject().Select(schema => schema.Value!);

    /// <summary>The page's files are for browsers only, and only they come with a policy for one.</summary>
    private static async Task<bool> IsPartOfStatusPageAsync(Caller caller, string path)
    {
        using var response = await caller.Http.GetAsync(path, Eventually.Cancel);
        return response.Headers.Contains("Content-Security-Policy");
    }
}
