using AdmissionControl.Server.Api.Handlers;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Api.Http;

/// <summary>The HTTP route of one call.</summary>
/// <param name="CallName">The call's name in the protos, such as Decide.</param>
/// <param name="Bind">Finds the call's handler among a server's services, and returns what answers the route's requests.</param>
internal sealed record JsonRoute(string HttpMethod, string Path, string CallName, Func<IServiceProvider, RequestDelegate> Bind)
{
    public EndpointPolicy Policy => EndpointPolicy.ForCall(CallName);
}
