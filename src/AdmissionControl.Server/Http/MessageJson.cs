using System.Buffers;
using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server;

/// <summary>
/// Messages in protobuf's JSON mapping. Unlike <see cref="JsonFormatter"/> it writes 64-bit integers as numbers, which
/// every protobuf parser also accepts, so that jq and scripts can do sums with them.
/// </summary>
public static class MessageJson
{
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Fields at their defaults are written too: <c>"admitted": false</c> is the answer, not noise.</summary>
    public static string Format(IMessage message)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            WriteMessage(json, message);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <exception cref="Refusal">The text is not such a message. Every bad field is named.</exception>
    internal static T Parse<T>(string text)
        where T : IMessage<T>, new()
    {
        try
        {
            var message = JsonParser.Default.Parse<T>(text);
            RequestText.CheckNoFieldIsRepeated(text, message.Descriptor);
            return message;
        }
        catch (Exception error) when (IsBadInput(error))
        {
            List<Violation> violations = [.. FindViolations<T>(text).DefaultIfEmpty(new Violation("body", error.Message))];
            throw new Refusal(
                Grpc.Core.StatusCode.InvalidArgument, $"{violations[0].Field}: {violations[0].Description}", violations);
        }
    }

    internal static FieldDescriptor? FindField(MessageDescriptor message, string name) =>
        message.Fields.InDeclarationOrder().FirstOrDefault(field => name == field.Name || name == field.JsonName);

    private static bool IsBadInput(Exception error) =>
        error is IOException or InvalidOperationException or ArgumentException or JsonException;

    // The parser stops at the first fault and seldom says where it is, so each field is tried alone.
    private static List<Violation> FindViolations<T>(string text)
        where T : IMessage<T>, new()
    {
        const int MostListed = 20;
        try
        {
            using var body = JsonDocument.Parse(text);
            return body.RootElement.ValueKind == JsonValueKind.Object
                ? [.. body.RootElement.EnumerateObject().Take(MostListed).Select(Check<T>).OfType<Violation>()]
                : [new Violation("body", "expected a JSON object")];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [new Violation(
                "body", string.IsNullOrWhiteSpace(text) ? "is empty; expected a JSON object" : $"not valid JSON: {error.Message}")];
        }
    }

    private static Violation? Check<T>(JsonProperty property)
        where T : IMessage<T>, new()
    {
        var message = new T().Descriptor;
        if (FindField(message, property.Name) is not { } known)
        {
            var fields = message.Fields.InDeclarationOrder();
            return new Violation(
                Formats.SafeText.Shorten(property.Name),
                $"unknown field; the fields are {string.Join(", ", fields.Select(field => field.JsonName))}");
        }

        try
        {
            JsonParser.Default.Parse<T>($"{{{property}}}");
            return null;
        }
        catch (Exception error) when (IsBadInput(error))
        {
            var expected = known.IsRepeated ? "a list"
                : known.FieldType == FieldType.Message && known.MessageType == Duration.Descriptor ? "seconds as text, such as \"90s\""
                : $"a value of type {known.FieldType.ToString().ToLowerInvariant()}";
            return new Violation(known.Name, $"expected {expected}, but found {Formats.SafeText.Shorten(property.Value.GetRawText())}");
        }
    }

    private static void WriteMessage(Utf8JsonWriter json, IMessage message)
    {
        json.WriteStartObject();
        foreach (var field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            if (field.Accessor.GetValue(message) is { } value)
            {
                json.WritePropertyName(field.JsonName);
                WriteValue(json, value);
            }
        }

        json.WriteEndObject();
    }

    private static void WriteValue(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case long number:
                json.WriteNumberValue(number);
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case IDictionary map:
                json.WriteStartObject();
                foreach (DictionaryEntry entry in map)
                {
                    json.WritePropertyName((string)entry.Key);
                    WriteValue(json, entry.Value!);
                }

                json.WriteEndObject();
                break;
            case IList list:
                json.WriteStartArray();
                foreach (var item in list)
                {
                    WriteValue(json, item);
                }

                json.WriteEndArray();
                break;
            case IMessage message and not (Timestamp or Duration):
                WriteMessage(json, message);
                break;
            default:
                using (var canonical = new StringWriter())
                {
                    JsonFormatter.Default.WriteValue(canonical, value);
                    json.WriteRawValue(canonical.ToString());
                }

                break;
        }
    }
}
