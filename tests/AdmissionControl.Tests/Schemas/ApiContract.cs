using System.Text.Json.Nodes;

namespace AdmissionControl.Tests.Schemas;

/// <summary>An OpenAPI description, made strict: an object may have no field that its schema does not declare.</summary>
internal sealed class ApiContract
{
    private readonly JsonNode _document;
    private readonly Dictionary<string, Validator> _validators = [];

    public ApiContract(string json)
    {
        _document = JsonNode.Parse(json)!;
        foreach (var (_, schema) in _document["components"]!["schemas"]!.AsObject())
        {
            if (schema!["properties"] is not null)
            {
                schema["additionalProperties"] = false;
            }
        }

        Operations = _document["paths"]!.AsObject()
            .SelectMany(path => path.Value!.AsObject(), (path, method) => ($"{method.Key.ToUpperInvariant()} {path.Key}", method.Value!))
            .ToDictionary();
    }

    /// <summary>The operations by route, such as "GET /v1/status".</summary>
    public Dictionary<string, JsonNode> Operations { get; }

    public JsonNode FindResponse(string route, int status)
    {
        var response = Operations[route]["responses"]![$"{status}"];
        Assert.True(response is not null, $"{route} answered {status}, which is not described.");
        return Resolve(response);
    }

    /// <summary>Returns what a reference leads to, or the node itself if it is not one.</summary>
    public JsonNode Resolve(JsonNode node)
    {
        var steps = ((string?)node["$ref"])?.Split('/');
        return steps is null ? node : steps.Skip(1).Aggregate(_document, (parent, step) => parent[step]!);
    }

    public Validator ValidatorOf(JsonNode schema)
    {
        var key = schema.ToJsonString();
        if (!_validators.TryGetValue(key, out var validator))
        {
            validator = new Validator(WithDefinitions(schema));
            _validators[key] = validator;
        }

        return validator;
    }

    /// <summary>Makes a schema stand alone, by adding the components that it uses as its $defs.</summary>
    private JsonNode WithDefinitions(JsonNode schema)
    {
        var definitions = new JsonObject();
        AddDefinitions(schema, definitions);

        var whole = schema.DeepClone();
        whole["$schema"] = "https://json-schema.org/draft/2020-12/schema";
        whole["$defs"] = definitions;
        return JsonNode.Parse(whole.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal))!;
    }

    private void AddDefinitions(JsonNode? node, JsonObject definitions)
    {
        if (node is JsonObject reference && reference.ContainsKey("$ref"))
        {
            var target = Resolve(reference);
            if (definitions.TryAdd(target.GetPropertyName(), target.DeepClone()))
            {
                AddDefinitions(target, definitions);
            }
        }

        IEnumerable<JsonNode?> children = node switch
        {
            JsonObject map => map.Select(entry => entry.Value),
            JsonArray list => list,
            _ => [],
        };
        foreach (var child in children)
        {
            AddDefinitions(child, definitions);
        }
    }
}
