using System.Text;
using System.Text.Json;
using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Http;

/// <summary>Parses a request from protobuf's JSON mapping, and names every field at fault if it cannot.</summary>
internal static class JsonMessageParser
{
    private const int MaxFieldsChecked = 20;

    /// <exception cref="ApiException">The text is not such a message.</exception>
    public static T Parse<T>(string json)
        where T : IMessage<T>, new()
    {
        try
        {
            var message = JsonParser.Default.Parse<T>(json);
            CheckNoFieldIsRepeated(json, message.Descriptor);
            return message;
        }
        catch (Exception error) when (IsBadInput(error))
        {
            var violations = FindViolations<T>(json);
            if (violations.Count == 0)
            {
                violations.Add(new FieldViolation("body", error.Message));
            }

            var first = violations[0];
            throw new ApiException(StatusCode.InvalidArgument, $"{first.Field}: {first.Description}", violations);
        }
    }

    public static ApiException RepeatedFieldError(string field) => ApiException.InvalidArgument(field, "is given twice");

    /// <summary>A field has two spellings, such as request_id and requestId.</summary>
    public static FieldDescriptor? FindField(MessageDescriptor message, string name) =>
        message.Fields.InDeclarationOrder().FirstOrDefault(field => name == field.Name || name == field.JsonName);

    private static bool IsBadInput(Exception error) =>
        error is IOException or InvalidOperationException or ArgumentException or JsonException;

    /// <summary>Protobuf's parser silently keeps the last value of a repeated key, which could lose a request id.</summary>
    /// <param name="json">An object that protobuf's parser has accepted as this message. No request has objects inside it.</param>
    private static void CheckNoFieldIsRepeated(string json, MessageDescriptor message)
    {
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json));
        HashSet<FieldDescriptor> seenFields = [];
        while (reader.Read())
        {
            var isTopLevelKey = reader.TokenType == JsonTokenType.PropertyName && reader.CurrentDepth == 1;
            if (!isTopLevelKey || FindField(message, reader.GetString()!) is not { } field)
            {
                continue;
            }

            var isNew = seenFields.Add(field);
            if (!isNew)
            {
                throw RepeatedFieldError(field.Name);
            }
        }
    }

    /// <summary>Protobuf's parser stops at the first fault and seldom says where it is, so each field is parsed alone.</summary>
    private static List<FieldViolation> FindViolations<T>(string json)
        where T : IMessage<T>, new()
    {
        if (string.IsNullOrWhiteSpace(json))
        {
            return [new FieldViolation("body", "is empty; expected a JSON object")];
        }

        try
        {
            using var document = JsonDocument.Parse(json);
            if (document.RootElement.ValueKind != JsonValueKind.Object)
            {
                return [new FieldViolation("body", "expected a JSON object")];
            }

            var properties = document.RootElement.EnumerateObject().Take(MaxFieldsChecked);
            return [.. properties.Select(FindViolation<T>).OfType<FieldViolation>()];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [new FieldViolation("body", $"not valid JSON: {error.Message}")];
        }
    }

    private static FieldViolation? FindViolation<T>(JsonProperty property)
        where T : IMessage<T>, new()
    {
        var message = new T().Descriptor;
        if (FindField(message, property.Name) is not { } field)
        {
            var knownNames = message.Fields.InDeclarationOrder().Select(known => known.JsonName);
            return new FieldViolation(SafeText.Shorten(property.Name), $"unknown field; the fields are {string.Join(", ", knownNames)}");
        }

        try
        {
            JsonParser.Default.Parse<T>($"{{{property}}}");
            return null;
        }
        catch (Exception error) when (IsBadInput(error))
        {
            var found = SafeText.Shorten(property.Value.GetRawText());
            return new FieldViolation(field.Name, $"expected {DescribeExpectedValue(field)}, but found {found}");
        }
    }

    private static string DescribeExpectedValue(FieldDescriptor field)
    {
        if (field.IsRepeated)
        {
            return "a list";
        }

        if (field.FieldType == FieldType.Message && field.MessageType == Duration.Descriptor)
        {
            return "seconds as text, such as \"90s\"";
        }

        return $"a value of type {field.FieldType.ToString().ToLowerInvariant()}";
    }
}
