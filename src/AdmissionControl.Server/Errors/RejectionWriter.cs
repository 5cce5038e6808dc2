using System.Globalization;
using AdmissionControl.Server.Telemetry;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Errors;

/// <summary>
/// Lets a middleware reject a call whose body has not been read, in the caller's protocol, and counts the rejection. The error is
/// written and not thrown, so that rejecting a call costs less than answering it.
/// </summary>
internal sealed class RejectionWriter(ServerMetrics metrics)
{
    private const string GrpcContentType = "application/grpc";

    public Task RejectAsync(HttpContext http, ApiException error)
    {
        metrics.CountRejectedCall(error.StatusCode);

        var contentType = http.Request.ContentType ?? "";
        if (!contentType.StartsWith(GrpcContentType, StringComparison.OrdinalIgnoreCase))
        {
            return http.Response.WriteErrorAsync(error);
        }

        http.Response.ContentType = GrpcContentType;
        http.Response.Headers.GrpcStatus = ((int)error.StatusCode).ToString(CultureInfo.InvariantCulture);
        http.Response.Headers.GrpcMessage = Uri.EscapeDataString(error.Status.Detail);
        return Task.CompletedTask;
    }
}
