using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using Microsoft.AspNetCore.Builder;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Who may call an endpoint, and which limit on calls in progress it counts against. The middlewares enforce both.</summary>
internal sealed record EndpointPolicy(RoleRequirement Requirement, CallKind Kind)
{
    /// <summary>For an endpoint that answers at once, and reveals nothing about any domain.</summary>
    public static readonly EndpointPolicy Open = new(RoleRequirement.None, CallKind.Unlimited);

    /// <summary>The one table for gRPC and HTTP/JSON. A call that is not listed needs an operator.</summary>
    public static EndpointPolicy ForCall(string callName) => callName switch
    {
        "Decide" or "Release" or "Renew" or "Modify" or "Exchange" => new(RoleRequirement.Controller, CallKind.Admission),
        "WatchLeases" => new(RoleRequirement.Controller, CallKind.LeaseWatch),
        "SetLinkState" => new(RoleRequirement.Controller, CallKind.LinkState),
        "GetStatus" or "GetPlan" or "Explain" or "GetLease" or "ListLeases" or "GetTraffic" => new(RoleRequirement.Viewer, CallKind.Read),
        _ => new(RoleRequirement.Operator, CallKind.Change),
    };

    public void ApplyTo(EndpointBuilder endpoint)
    {
        endpoint.Metadata.Add(Requirement);
        endpoint.Metadata.Add(new CallKindMetadata(Kind));
    }
}
