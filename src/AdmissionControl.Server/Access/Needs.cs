using AdmissionControl.Formats;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server;

/// <summary>The least role that an endpoint lets in; null lets in anyone. An endpoint without one needs an operator.</summary>
/// <param name="Kind">Which limit on calls in progress it counts against.</param>
/// <param name="AllDomains">Whether it tells of every domain, and so is closed to a caller limited to some.</param>
internal sealed record Needs(Role? Role, CallKind Kind, bool AllDomains = false)
{
    public static readonly Needs Nothing = new(null, CallKind.Unlimited);

    /// <summary>The one table for gRPC and HTTP, by the name of the call.</summary>
    public static Needs Of(string call) => call switch
    {
        "Decide" or "Release" or "Renew" or "Exchange" => new(Formats.Role.Controller, CallKind.Admission),
        "GetStatus" or "GetPlan" or "Explain" or "ListLeases" or "GetTraffic" => new(Formats.Role.Viewer, CallKind.Read),
        _ => new(Formats.Role.Operator, CallKind.Change),
    };

    public static Needs For(HttpContext http)
    {
        // With no endpoint there is only "not found" to protect.
        if (http.GetEndpoint() is not { } endpoint)
        {
            return Nothing;
        }

        return endpoint.Metadata.GetMetadata<Needs>() ?? Of("");
    }
}
