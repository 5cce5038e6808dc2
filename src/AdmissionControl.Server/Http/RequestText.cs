using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Google.Protobuf.Reflection;

namespace AdmissionControl.Server;

/// <summary>
/// Refuses the text that parsers would take with a loss. They replace bytes that are not UTF-8, and keep only the last of a
/// repeated key, and either can make two request ids one.
/// </summary>
internal static class RequestText
{
    public static string Decode(ReadOnlySpan<byte> bytes, string place)
    {
        if (!Utf8.IsValid(bytes))
        {
            throw RequestChecks.Invalid(place, "is not UTF-8, the only encoding that this API takes");
        }

        return Encoding.UTF8.GetString(bytes).TrimStart('\ufeff');
    }

    /// <param name="query">As it was sent, with its escapes.</param>
    public static void CheckQueryEncoding(string query)
    {
        var escaped = Encoding.UTF8.GetBytes(query);
        Decode(WebUtility.UrlDecodeToBytes(escaped, 0, escaped.Length), "query");
    }

    /// <summary>A field has two spellings, and either counts as a repeat of the other.</summary>
    /// <param name="json">An object that protobuf's parser has accepted as this message, which has no objects inside it.</param>
    public static void CheckNoFieldIsRepeated(string json, MessageDescriptor message)
    {
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json));
        HashSet<FieldDescriptor> given = [];
        while (reader.Read())
        {
            if (reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 }
                && MessageJson.FindField(message, reader.GetString()!) is { } field && !given.Add(field))
            {
                throw Repeated(field.Name);
            }
        }
    }

    public static Refusal Repeated(string field) => RequestChecks.Invalid(field, "is given twice");
}
