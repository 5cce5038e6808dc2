using AdmissionControl.Formats;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Security;

/// <summary>Endpoint metadata that says who may call the endpoint.</summary>
/// <param name="MinRole">The lowest role that may call it. Null lets anyone in, with or without credentials.</param>
/// <param name="CoversAllDomains">Whether its answer is about every domain, and so is closed to a caller limited to some.</param>
internal sealed record RoleRequirement(Role? MinRole, bool CoversAllDomains = false)
{
    public static readonly RoleRequirement None = new(MinRole: null);
    public static readonly RoleRequirement Viewer = new(Role.Viewer);
    public static readonly RoleRequirement Controller = new(Role.Controller);
    public static readonly RoleRequirement Operator = new(Role.Operator);

    public static RoleRequirement ForRequest(HttpContext http)
    {
        // A request that matches no endpoint gets "not found", which needs no protection.
        if (http.GetEndpoint() is not { } endpoint)
        {
            return None;
        }

        // If someone forgets to give a new endpoint a requirement, it gets the strictest.
        return endpoint.Metadata.GetMetadata<RoleRequirement>() ?? Operator;
    }
}
