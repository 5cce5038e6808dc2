using System.Buffers;
using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server;

/// <summary>
/// Writes messages in protobuf's JSON mapping. Unlike <see cref="JsonFormatter"/> it writes 64-bit integers as numbers, so that jq and
/// scripts can calculate with them. Every protobuf parser accepts that form too.
/// </summary>
public static class MessageJson
{
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Fields at their defaults are written too, because a reader looks for <c>"admitted": false</c>.</summary>
    public static string Format(IMessage message)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            WriteMessage(json, message);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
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
                WriteMap(json, map);
                break;
            case IList list:
                WriteList(json, list);
                break;
            case IMessage message and not (Timestamp or Duration):
                WriteMessage(json, message);
                break;
            default:
                WriteAsProtobufDoes(json, value);
                break;
        }
    }

    private static void WriteMap(Utf8JsonWriter json, IDictionary map)
    {
        json.WriteStartObject();
        foreach (DictionaryEntry entry in map)
        {
            json.WritePropertyName((string)entry.Key);
            WriteValue(json, entry.Value!);
        }

        json.WriteEndObject();
    }

    private static void WriteList(Utf8JsonWriter json, IList list)
    {
        json.WriteStartArray();
        foreach (var item in list)
        {
            WriteValue(json, item);
        }

        json.WriteEndArray();
    }

    private static void WriteAsProtobufDoes(Utf8JsonWriter json, object value)
    {
        using var text = new StringWriter();
        JsonFormatter.Default.WriteValue(text, value);
        json.WriteRawValue(text.ToString());
    }
}
