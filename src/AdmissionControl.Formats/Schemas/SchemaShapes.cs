using System.Text.Json.Nodes;

namespace AdmissionControl.Formats;

/// <summary>Builds the JSON Schemas of maps and lists, and the conditions between keys.</summary>
/// <remarks>
/// Only keywords that mean the same in draft 7 and in draft 2020-12 are used, and no references. A schema can then be put inside another,
/// or into an OpenAPI description, as it is.
/// </remarks>
internal static class SchemaShapes
{
    /// <summary>A map that may have only these keys.</summary>
    public static JsonObject Map(params SchemaKey[] keys)
    {
        var properties = new JsonObject();
        foreach (var key in keys)
        {
            properties[key.Name] = key.Value;
        }

        var map = new JsonObject { ["type"] = "object", ["properties"] = properties, ["additionalProperties"] = false };
        string[] required = [.. keys.Where(key => key.IsRequired).Select(key => key.Name)];
        if (required.Length > 0)
        {
            map["required"] = ToArray(required);
        }

        return map;
    }

    /// <summary>The top level of a file: its version, the name of its schema, and these keys.</summary>
    public static JsonObject TopLevel(int newestVersion, string versionDescription, params SchemaKey[] keys) => Map(
    [
        SchemaKey.Optional(
            FormatVersion.SchemaKey, "Where an editor finds this file's schema. admission ignores it.", ScalarSchemas.Text()),
        SchemaKey.Required("version", versionDescription, ScalarSchemas.Version(newestVersion)),
        .. keys,
    ]);

    /// <summary>A map whose keys are names that the user chose.</summary>
    /// <param name="description">Describes one entry.</param>
    public static JsonObject MapOfNames(string description, JsonObject value) => new()
    {
        ["type"] = "object",
        ["additionalProperties"] = value.DescribedAs(description),
    };

    /// <param name="description">Describes one item.</param>
    public static JsonObject ListOf(string description, JsonObject item) => new()
    {
        ["type"] = "array",
        ["items"] = item.DescribedAs(description),
    };

    /// <summary>Matches a map in which each of these keys is absent or has no value.</summary>
    /// <param name="message">What an editor shows at a key that has one.</param>
    public static JsonObject Lacks(IEnumerable<string> keys, string? message = null)
    {
        var properties = new JsonObject();
        foreach (var key in keys)
        {
            var nothing = new JsonObject { ["type"] = "null" };
            properties[key] = message is null ? nothing : nothing.With("errorMessage", message);
        }

        return new JsonObject { ["properties"] = properties };
    }

    /// <summary>Matches a map that has text for each of these keys.</summary>
    public static JsonObject HasText(params string[] keys)
    {
        var properties = new JsonObject();
        foreach (var key in keys)
        {
            properties[key] = ScalarSchemas.Text().With("errorMessage", "Expected text.");
        }

        return new JsonObject { ["required"] = ToArray(keys), ["properties"] = properties };
    }

    /// <summary>Matches a map that has this key, with such a value.</summary>
    public static JsonObject Has(string key, JsonObject value) => new()
    {
        ["required"] = ToArray(key),
        ["properties"] = new JsonObject { [key] = value },
    };

    /// <summary>Matches the top level of a file that states version 1.</summary>
    public static JsonObject IsVersionOne() => Has("version", new JsonObject { ["enum"] = new JsonArray(1, "1") });

    /// <summary>Adds a rule that holds only where the condition does.</summary>
    public static JsonObject When(this JsonObject schema, JsonObject condition, JsonObject rule) =>
        schema.AddRule(new JsonObject { ["if"] = condition, ["then"] = rule });

    /// <summary>Adds a rule that holds only where the condition does not.</summary>
    public static JsonObject Unless(this JsonObject schema, JsonObject condition, JsonObject rule) =>
        schema.AddRule(new JsonObject { ["if"] = condition, ["else"] = rule });

    public static JsonObject With(this JsonObject schema, string keyword, JsonNode value)
    {
        schema[keyword] = value;
        return schema;
    }

    public static JsonObject NotEmpty(this JsonObject map) => map.With("minProperties", 1);

    public static JsonObject DescribedAs(this JsonObject schema, string description)
    {
        schema.Insert(0, "description", description);
        return schema;
    }

    public static JsonObject OrNull(this JsonObject schema)
    {
        var types = schema["type"] as JsonArray ?? [schema["type"]!.DeepClone()];
        types.Add("null");
        return schema.With("type", types.DeepClone());
    }

    public static JsonArray ToArray(params string[] items) => [.. items.Select(item => JsonValue.Create(item))];

    private static JsonObject AddRule(this JsonObject schema, JsonObject rule)
    {
        schema["allOf"] ??= new JsonArray();
        schema["allOf"]!.AsArray().Add(rule);
        return schema;
    }
}
