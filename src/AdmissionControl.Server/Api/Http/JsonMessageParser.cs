using System.Text;
using System.Text.Json;
using Admission.V1;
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

    // A double holds every whole number up to this one.
    private const long MaxExact = 1L << 53;

    /// <exception cref="ApiException">The text is not such a message.</exception>
    public static T Parse<T>(string json)
        where T : IMessage<T>, new()
    {
        try
        {
            var descriptor = new T().Descriptor;
            var message = JsonParser.Default.Parse<T>(QuoteLargeIntegers(json, descriptor));
            var givenFields = ListGivenFields(json, descriptor);
            if (FindRequiredFlag(descriptor) is { } flag && !givenFields.Contains(flag))
            {
                throw ApiException.InvalidArgument(flag.Name, "is required; give true or false");
            }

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

    /// <summary>Returns the bool that a request must give, if any. One that is left out is false, which could take a link down.</summary>
    public static FieldDescriptor? FindRequiredFlag(MessageDescriptor request) =>
        request.Name == nameof(SetLinkStateRequest) ? request.Fields[SetLinkStateRequest.UpFieldNumber] : null;

    public static ApiException RepeatedFieldError(string field) => ApiException.InvalidArgument(field, "is given twice");

    /// <summary>A field has two spellings, such as request_id and requestId.</summary>
    public static FieldDescriptor? FindField(MessageDescriptor message, string name) =>
        message.Fields.InDeclarationOrder().FirstOrDefault(field => name == field.Name || name == field.JsonName);

    private static bool IsBadInput(Exception error) =>
        error is IOException or InvalidOperationException or ArgumentException or JsonException;

    /// <summary>Protobuf's parser reads a number as a double, which rounds a large one. It reads digits in quotes exactly.</summary>
    private static string QuoteLargeIntegers(string json, MessageDescriptor message)
    {
        var bytes = Encoding.UTF8.GetBytes(json);
        var reader = new Utf8JsonReader(bytes);
        var quoted = new StringBuilder();
        var copiedBytes = 0;
        FieldDescriptor? field = null;
        while (reader.Read())
        {
            if (IsTopLevelKey(reader))
            {
                field = FindField(message, reader.GetString()!);
            }
            else if (reader.TokenType == JsonTokenType.Number && IsInt64(field) && reader.TryGetInt64(out var number) && number > MaxExact)
            {
                var start = (int)reader.TokenStartIndex;
                quoted.Append(Encoding.UTF8.GetString(bytes[copiedBytes..start])).Append('"').Append(number).Append('"');
                copiedBytes = start + reader.ValueSpan.Length;
            }
        }

        return copiedBytes == 0 ? json : quoted.Append(Encoding.UTF8.GetString(bytes[copiedBytes..])).ToString();
    }

    private static bool IsInt64(FieldDescriptor? field) => field?.FieldType switch
    {
        FieldType.Int64 => true,
        FieldType.Message => field.MessageType == Int64Value.Descriptor,
        _ => false,
    };

    private static bool IsTopLevelKey(in Utf8JsonReader reader) => reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 };

    /// <summary>Lists the fields that have a value other than null.</summary>
    /// <param name="json">An object that protobuf's parser has accepted as this message. No request has objects inside it.</param>
    /// <exception cref="ApiException">A key is repeated. Protobuf's parser keeps its last value, which could lose a request id.</exception>
    private static List<FieldDescriptor> ListGivenFields(string json, MessageDescriptor message)
    {
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json));
        HashSet<FieldDescriptor> seenFields = [];
        List<FieldDescriptor> givenFields = [];
        while (reader.Read())
        {
            if (!IsTopLevelKey(reader) || FindField(message, reader.GetString()!) is not { } field)
            {
                continue;
            }

            var isNew = seenFields.Add(field);
            if (!isNew)
            {
                throw RepeatedFieldError(field.Name);
            }

            reader.Read();
            if (reader.TokenType != JsonTokenType.Null)
            {
                givenFields.Add(field);
            }
        }

        return givenFields;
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

        if (field.FieldType == FieldType.Message && field.MessageType == BoolValue.Descriptor)
        {
            return "true or false";
        }

        return $"a value of type {field.FieldType.ToString().ToLowerInvariant()}";
    }
}
