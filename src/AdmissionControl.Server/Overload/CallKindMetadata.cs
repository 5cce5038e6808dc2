using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Overload;

/// <summary>Endpoint metadata that says which limit the endpoint's calls count against.</summary>
internal sealed record CallKindMetadata(CallKind Kind)
{
    public static CallKind KindOfRequest(HttpContext http)
    {
        // A request that matches no endpoint gets "not found" at once.
        if (http.GetEndpoint() is not { } endpoint)
        {
            return CallKind.Unlimited;
        }

        return endpoint.Metadata.GetMetadata<CallKindMetadata>()?.Kind ?? CallKind.Change;
    }
}
