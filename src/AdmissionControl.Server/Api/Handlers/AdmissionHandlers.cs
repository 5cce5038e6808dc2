using Admission.V1;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The controllers' unary calls, for gRPC and HTTP/JSON alike. Each runs as a batch of one operation.</summary>
internal sealed class AdmissionHandlers(DomainRouter router)
{
    public Task<IWireResponse> DecideAsync(DecideRequest request, CallContext call)
    {
        var domain = router.Resolve(request.Domain, call.Http);
        return router.RouteAsync(domain, GrpcMethods.Decide, request, call, DecideLocallyAsync);
    }

    public Task<IWireResponse> ReleaseAsync(ReleaseRequest request, CallContext call)
    {
        var domain = router.Resolve(request.Domain, call.Http);
        return router.RouteAsync(domain, GrpcMethods.Release, request, call, ReleaseLocallyAsync);
    }

    public Task<IWireResponse> RenewAsync(RenewRequest request, CallContext call)
    {
        var domain = router.Resolve(request.Domain, call.Http);
        return router.RouteAsync(domain, GrpcMethods.Renew, request, call, RenewLocallyAsync);
    }

    public Task<IWireResponse> ModifyAsync(ModifyRequest request, CallContext call)
    {
        var domain = router.Resolve(request.Domain, call.Http);
        return router.RouteAsync(domain, GrpcMethods.Modify, request, call, ModifyLocallyAsync);
    }

    private static Task<IWireResponse> DecideLocallyAsync(Domain domain, DecideRequest request, CallContext call) =>
        RunAsync(domain, new DecideOperation(request, holder: call.CallerName), call.Cancellation);

    private static Task<IWireResponse> ModifyLocallyAsync(Domain domain, ModifyRequest request, CallContext call) =>
        RunAsync(domain, new ModifyOperation(request), call.Cancellation);

    // A release or a renewal does no harm after its caller has given up, so neither is cancelled.
    private static Task<IWireResponse> ReleaseLocallyAsync(Domain domain, ReleaseRequest request, CallContext _) =>
        RunAsync(domain, new ReleaseOperation(request), CancellationToken.None);

    private static Task<IWireResponse> RenewLocallyAsync(Domain domain, RenewRequest request, CallContext _) =>
        RunAsync(domain, new RenewOperation(request), CancellationToken.None);

    private static async Task<IWireResponse> RunAsync(Domain domain, LedgerOperation operation, CancellationToken callerGaveUp)
    {
        var batch = new OperationBatch([operation], callerGaveUp);
        await batch.RunAsync(domain);
        if (operation.GetErrorWithSuggestion() is { } error)
        {
            throw error;
        }

        return operation;
    }
}
