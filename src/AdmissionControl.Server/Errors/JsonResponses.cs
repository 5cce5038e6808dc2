using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using BadRequest = Google.Rpc.BadRequest;

namespace AdmissionControl.Server.Errors;

/// <summary>Writes HTTP responses whose body is one line of JSON.</summary>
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
