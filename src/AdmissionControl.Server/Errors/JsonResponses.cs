using System.Buffers;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using BadRequest = Google.Rpc.BadRequest;

namespace AdmissionControl.Server.Errors;

/// <summary>Writes HTTP responses whose body is one line of JSON, or a stream of such lines.</summary>
internal static class JsonResponses
{
    private static readonly JsonFormatter ErrorFormatter =
        new(JsonFormatter.Settings.Default.WithTypeRegistry(TypeRegistry.FromMessages(BadRequest.Descriptor)));

    /// <summary>Writes the error as a google.rpc.Status.</summary>
    /// <param name="httpStatus">By default, the status that Google's APIs map the error's code to.</param>
    public static Task WriteErrorAsync(this HttpResponse response, ApiException error, int? httpStatus = null)
    {
        response.StatusCode = httpStatus ?? ToHttpStatus(error.StatusCode);
        if (error.StatusCode == StatusCode.Unauthenticated)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        return response.WriteJsonLineAsync(ErrorFormatter.Format(error.FullStatus));
    }

    public static Task WriteJsonLineAsync(this HttpResponse response, string json)
    {
        response.ContentType = "application/json; charset=utf-8";
        response.Headers.XContentTypeOptions = "nosniff";
        return response.WriteAsync($"{json}\n");
    }

    /// <summary>Writes one line of a stream, and flushes it.</summary>
    public static async Task SendLineAsync(this HttpResponse response, string json)
    {
        if (!response.HasStarted)
        {
            response.ContentType = "application/x-ndjson; charset=utf-8";
            response.Headers.XContentTypeOptions = "nosniff";
            response.Headers.CacheControl = "no-store";
        }

        await response.BodyWriter.WriteAsync(Encoding.UTF8.GetBytes($"{json}\n"));
    }

    /// <summary>Ends a stream with a google.rpc.Status under the key "error". It does not wait for the caller to read.</summary>
    public static void WriteLastLine(this HttpResponse response, ApiException error)
    {
        var line = $"{{\"error\":{ErrorFormatter.Format(error.FullStatus)}}}\n";
        response.BodyWriter.Write(Encoding.UTF8.GetBytes(line));
    }

    private static int ToHttpStatus(StatusCode code) => code switch
    {
        StatusCode.InvalidArgument or StatusCode.FailedPrecondition => StatusCodes.Status400BadRequest,
        StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
        StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
        StatusCode.NotFound => StatusCodes.Status404NotFound,
        StatusCode.AlreadyExists or StatusCode.Aborted => StatusCodes.Status409Conflict,
        StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
        StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
        _ => StatusCodes.Status500InternalServerError,
    };
}
