using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace AdmissionControl.Server.Api.Http;

/// <summary>
/// Reads a request message from the body or the query of an HTTP request. It rejects bytes that are not UTF-8. The usual decoders
/// replace them silently, which could turn two different request ids into one.
/// </summary>
internal static class JsonRequestReader
{
    private const char ByteOrderMark = '\ufeff';

    public static async Task<T> ReadFromBodyAsync<T>(HttpContext http)
        where T : IMessage<T>, new()
    {
        // If the query were ignored, a ?domain= in it would silently send the call to the default domain.
        if (http.Request.Query.Count > 0)
        {
            throw ApiException.InvalidArgument("query", "this call takes its fields in the body");
        }

        var body = await ReadBytesAsync(http, ApiLimits.MaxMessageBytes);
        CheckIsUtf8(body.Span, "body");
        var json = Encoding.UTF8.GetString(body.Span).TrimStart(ByteOrderMark);
        return JsonMessageParser.Parse<T>(json);
    }

    /// <summary>The query is turned into a JSON object, so that it gets the same checks and messages as a body.</summary>
    public static T ReadFromQuery<T>(HttpRequest request)
        where T : IMessage<T>, new()
    {
        var escapedQuery = Encoding.UTF8.GetBytes(request.QueryString.ToString());
        CheckIsUtf8(WebUtility.UrlDecodeToBytes(escapedQuery, 0, escapedQuery.Length), "query");

        var message = new T().Descriptor;
        var fields = new JsonObject();
        foreach (var (name, values) in request.Query)
        {
            // A list is given by repeating its name.
            var field = JsonMessageParser.FindField(message, name);
            if (field is { IsRepeated: true })
            {
                fields[name] = new JsonArray([.. values.Select(value => JsonValue.Create(value))]);
                continue;
            }

            if (values.Count > 1)
            {
                throw JsonMessageParser.RepeatedFieldError(SafeText.Shorten(name));
            }

            fields[name] = ToJsonValue(field, values.ToString());
        }

        return JsonMessageParser.Parse<T>(fields.ToJsonString());
    }

    /// <exception cref="BadHttpRequestException">The body is longer than the limit, or is cut short.</exception>
    public static async Task<ReadOnlyMemory<byte>> ReadBytesAsync(HttpContext http, int maxBytes)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = maxBytes;
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body, http.RequestAborted);
        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }

    /// <summary>Protobuf's JSON accepts a number in quotes, but not a boolean.</summary>
    private static JsonNode ToJsonValue(FieldDescriptor? field, string text)
    {
        if (field is { FieldType: FieldType.Bool } && bool.TryParse(text, out var flag))
        {
            return flag;
        }

        return text;
    }

    private static void CheckIsUtf8(ReadOnlySpan<byte> bytes, string place)
    {
        if (!Utf8.IsValid(bytes))
        {
            throw ApiException.InvalidArgument(place, "is not UTF-8, the only encoding that this API takes");
        }
    }
}
