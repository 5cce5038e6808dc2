using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server;

/// <summary>Refuses a call that has not been read, and counts it. Nothing is thrown, so that it costs less than an answer.</summary>
internal sealed class EarlyRefusals(ServerMetrics metrics)
{
    public Task RefuseAsync(HttpContext http, Refusal refusal)
    {
        metrics.CountRefusedCall(refusal.StatusCode);
        if (http.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) is not true)
        {
            return JsonErrors.WriteAsync(http, refusal);
        }

        http.Response.ContentType = "application/grpc";
        http.Response.Headers.GrpcStatus = ((int)refusal.StatusCode).ToString(CultureInfo.InvariantCulture);
        http.Response.Headers.GrpcMessage = Uri.EscapeDataString(refusal.Status.Detail);
        return Task.CompletedTask;
    }
}
