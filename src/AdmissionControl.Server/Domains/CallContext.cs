using AdmissionControl.Formats;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Domains;

/// <summary>A call in progress, whether it came over gRPC or HTTP/JSON.</summary>
/// <param name="Cancellation">Cancelled once the caller has given up.</param>
internal readonly record struct CallContext(HttpContext Http, CancellationToken Cancellation)
{
    /// <summary>The name in the caller's credentials, or null if the server has none.</summary>
    public string? CallerName => Http.Features.Get<Credential>()?.Name;

    public static CallContext From(ServerCallContext context) => new(context.GetHttpContext(), context.CancellationToken);

    public static CallContext From(HttpContext http) => new(http, http.RequestAborted);
}
