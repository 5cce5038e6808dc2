using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using Google.Protobuf.Reflection;
using static AdmissionControl.Formats.SchemaShapes;

namespace AdmissionControl.Server.Api.Http;

/// <summary>
/// Turns messages into the schemas of an OpenAPI description, as <see cref="JsonMessageParser"/> reads them and <see cref="MessageJson"/>
/// writes them. It collects each schema that is referred to.
/// </summary>
internal sealed class OpenApiSchemas(CommentedProtos protos)
{
    private readonly SortedDictionary<string, JsonNode?> _named = new(StringComparer.Ordinal);

    /// <summary>The value of <c>components.schemas</c>.</summary>
    public JsonObject ToComponents() => new(_named);

    /// <summary>Gives a schema a name, and returns a reference to it.</summary>
    public JsonObject Refer(string name, Func<JsonObject> create)
    {
        // The name is taken first, in case the schema refers to itself.
        if (_named.TryAdd(name, null))
        {
            _named[name] = create();
        }

        return new JsonObject { ["$ref"] = $"#/components/schemas/{name}" };
    }

    /// <summary>A request may leave fields out, and may have no unknown ones.</summary>
    public JsonObject ReferToRequest(MessageDescriptor message) => Refer(message.Name, () =>
    {
        var schema = DescribeMessage(message).With("additionalProperties", false);
        if (JsonMessageParser.FindRequiredFlag(message) is { } flag)
        {
            schema["required"] = ToArray(flag.JsonName);
        }

        return schema;
    });

    /// <summary>
    /// An answer has every field but the messages that are unset. Other fields are not ruled out, so that a client that is generated today
    /// can read the answers of a later release.
    /// </summary>
    public JsonObject ReferToAnswer(MessageDescriptor message) => Refer(message.Name, () =>
    {
        var alwaysWritten = message.Fields.InFieldNumberOrder().Where(field => field.IsRepeated || field.FieldType != FieldType.Message);
        return DescribeMessage(message).With("required", ToArray([.. alwaysWritten.Select(field => field.JsonName)]));
    });

    public JsonObject DescribeField(FieldDescriptor field)
    {
        if (field.IsMap)
        {
            var value = field.MessageType.FindFieldByName("value");
            return new JsonObject { ["type"] = "object", ["additionalProperties"] = DescribeValue(value) };
        }

        if (field.IsRepeated)
        {
            return new JsonObject { ["type"] = "array", ["items"] = DescribeValue(field) };
        }

        return DescribeValue(field);
    }

    private static JsonObject Scalar(string type, string format) => new() { ["type"] = type, ["format"] = format };

    private static JsonObject DescribeDuration() => new()
    {
        ["description"] = "A length of time: seconds, with up to nine decimals, and then an s.",
        ["type"] = "string",
        ["pattern"] = @"^[0-9]+(\.[0-9]{1,9})?s$",
        ["examples"] = ToArray("60s", "0.020s"),
    };

    private JsonObject DescribeMessage(MessageDescriptor message)
    {
        var properties = new JsonObject();
        foreach (var field in message.Fields.InFieldNumberOrder())
        {
            properties[field.JsonName] = DescribeField(field).DescribedAs(protos.Describe(field));
        }

        return new JsonObject { ["description"] = protos.Describe(message), ["type"] = "object", ["properties"] = properties };
    }

    private JsonObject DescribeValue(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.String => new JsonObject { ["type"] = "string" },
        FieldType.Bool => new JsonObject { ["type"] = "boolean" },
        FieldType.Int32 => Scalar("integer", "int32"),
        FieldType.Int64 => Scalar("integer", "int64"),
        FieldType.Double => Scalar("number", "double"),
        FieldType.Enum => Refer(field.EnumType.Name, () => DescribeEnum(field.EnumType)),
        FieldType.Message => DescribeMessageValue(field.MessageType),
        _ => throw new NotSupportedException($"{field.FullName} is of type {field.FieldType}, which has no schema yet"),
    };

    private JsonObject DescribeMessageValue(MessageDescriptor message)
    {
        // A wrapper, such as DoubleValue, is written as the value that it holds.
        if (message.File.Name == "google/protobuf/wrappers.proto")
        {
            return DescribeValue(message.FindFieldByName("value"));
        }

        return message.FullName switch
        {
            "google.protobuf.Timestamp" => Scalar("string", "date-time"),
            "google.protobuf.Duration" => Refer(message.Name, DescribeDuration),

            // No request has a message inside it.
            _ => ReferToAnswer(message),
        };
    }

    private JsonObject DescribeEnum(EnumDescriptor type)
    {
        var meanings = type.Values.Select(value => $"- `{value.Name}`: {protos.Describe(value)}");
        return new JsonObject
        {
            ["description"] = $"{protos.Describe(type)}\n\n{string.Join('\n', meanings)}",
            ["type"] = "string",
            ["enum"] = ToArray([.. type.Values.Select(value => value.Name)]),
        };
    }
}
