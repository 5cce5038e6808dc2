using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using Google.Protobuf;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The first step of every call of the OperatorService.</summary>
internal static class OperatorRouting
{
    /// <summary>Runs the handler if this server leads the named domain, and otherwise forwards the request to the leader.</summary>
    public static Task<TResponse> RouteOperatorCallAsync<TRequest, TResponse>(
        this DomainRouter router, TRequest request, string domainName, CallContext call, Func<Domain, Task<TResponse>> handler)
        where TRequest : class, IMessage<TRequest>, new()
        where TResponse : class, IMessage<TResponse>, new()
    {
        var domain = router.Resolve(domainName, call.Http);
        var method = GrpcMethods.ForOperatorCall<TRequest, TResponse>();
        return router.RouteAsync(domain, method, request, call, (ledDomain, _, _) => handler(ledDomain));
    }
}
