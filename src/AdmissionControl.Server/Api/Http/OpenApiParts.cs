using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using AdmissionControl.Server.Security;

namespace AdmissionControl.Server.Api.Http;

/// <summary>Builds the small objects that recur in an OpenAPI description.</summary>
internal static class OpenApiParts
{
    public const string JsonMediaType = "application/json";
    public const string SecurityScheme = "bearer";

    /// <summary>A request's body, or a response.</summary>
    public static JsonObject Body(string description, string mediaType, JsonObject schema) => new()
    {
        ["description"] = description,
        ["content"] = new JsonObject { [mediaType] = new JsonObject { ["schema"] = schema } },
    };

    /// <param name="place">Either query or header.</param>
    public static JsonObject Parameter(string name, string place, string description, JsonObject schema) => new()
    {
        ["name"] = name,
        ["in"] = place,
        ["description"] = description,
        ["schema"] = schema,
    };

    /// <summary>An operation with no parameters and no responses yet.</summary>
    public static JsonObject Operation(string id, string tag, string description, RoleRequirement requirement)
    {
        var security = new JsonArray();
        var access = "It needs no credentials.";
        if (requirement.MinRole is { } minRole)
        {
            var role = minRole.ToString().ToLowerInvariant();
            security.Add(new JsonObject { [SecurityScheme] = SchemaShapes.ToArray(role) });
            access = $"It needs at least the role `{role}`.";
        }

        return new JsonObject
        {
            ["operationId"] = id,
            ["tags"] = SchemaShapes.ToArray(tag),
            ["summary"] = description.Split(". ")[0].TrimEnd('.'),
            ["description"] = $"{description}\n\n{access}",
            ["security"] = security,
        };
    }
}
