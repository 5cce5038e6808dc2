using Admission.V1;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Security;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>
/// The gRPC entry points of the AdmissionService, which controllers call. It does not derive from the generated base class, because
/// it answers with <see cref="IWireResponse"/> in place of the generated messages.
/// </summary>
/// <remarks>ASP.NET Core finds each call's method by its name, and requires it to be virtual.</remarks>
[BindServiceMethod(typeof(AdmissionGrpcService), nameof(BindService))]
internal class AdmissionGrpcService(
    AdmissionHandlers handlers, WatchHandler watches, DomainRouter router, CallerAuthenticator authenticator, ShutdownSignal shutdown)
{
    /// <summary>gRPC reflection looks for this property.</summary>
    public static ServiceDescriptor Descriptor => AdmissionService.Descriptor;

    /// <summary>Lists the calls. ASP.NET Core passes no instance, and ignores the handlers.</summary>
    public static void BindService(ServiceBinderBase binder, AdmissionGrpcService? _)
    {
        binder.AddUnary(GrpcMethods.Decide);
        binder.AddUnary(GrpcMethods.Release);
        binder.AddUnary(GrpcMethods.Renew);
        binder.AddUnary(GrpcMethods.Modify);
        binder.AddDuplexStream(GrpcMethods.Exchange);
        binder.AddServerStream(GrpcMethods.WatchLeases);
    }

    public virtual Task<IWireResponse> Decide(DecideRequest request, ServerCallContext context) =>
        handlers.DecideAsync(request, CallContext.From(context));

    public virtual Task<IWireResponse> Release(ReleaseRequest request, ServerCallContext context) =>
        handlers.ReleaseAsync(request, CallContext.From(context));

    public virtual Task<IWireResponse> Renew(RenewRequest request, ServerCallContext context) =>
        handlers.RenewAsync(request, CallContext.From(context));

    public virtual Task<IWireResponse> Modify(ModifyRequest request, ServerCallContext context) =>
        handlers.ModifyAsync(request, CallContext.From(context));

    public virtual async Task Exchange(
        IAsyncStreamReader<ReceivedBatch> requests, IServerStreamWriter<IWireResponse> responses, ServerCallContext context)
    {
        var call = CallContext.From(context);
        var authorization = new StreamAuthorization(authenticator, call.Http);
        using var exchange = new ExchangeCall(router, authorization, call, responses, shutdown.Token);
        await exchange.RunAsync(requests);
    }

    public virtual Task WatchLeases(
        WatchLeasesRequest request, IServerStreamWriter<WatchLeasesResponse> responses, ServerCallContext context) =>
        watches.WatchAsync(request, CallContext.From(context), responses.WriteAsync);
}
