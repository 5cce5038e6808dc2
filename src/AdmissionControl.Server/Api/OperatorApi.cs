using Admission.V1;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>The operators' calls, each taken to its domain. gRPC and HTTP/JSON both end in the overloads that take a call.</summary>
/// <remarks>It binds itself, in place of the generated base class, to leave out the call of <see cref="ApplyPlanApi"/>.</remarks>
[BindServiceMethod(typeof(OperatorApi), nameof(BindService))]
internal class OperatorApi(Router router, Domains domains)
{
    private readonly PlanCalls _plans = new(router, domains);

    /// <summary>Reflection looks for it here.</summary>
    public static ServiceDescriptor Descriptor => OperatorService.Descriptor;

    /// <summary>ASP.NET Core passes no instance, and finds each handler by the name of its call.</summary>
    public static void BindService(ServiceBinderBase binder, OperatorApi? _)
    {
        Bind<GetStatusRequest, GetStatusResponse>(binder);
        Bind<GetPlanRequest, GetPlanResponse>(binder);
        Bind<ExplainRequest, ExplainResponse>(binder);
        Bind<ListLeasesRequest, ListLeasesResponse>(binder);
        Bind<RevokeLeasesRequest, RevokeLeasesResponse>(binder);
        Bind<SetPoolCapacityRequest, SetPoolCapacityResponse>(binder);
        Bind<GetTrafficRequest, GetTrafficResponse>(binder);
    }

    public static void Bind<TIn, TOut>(ServiceBinderBase binder)
        where TIn : class, IMessage<TIn>, new()
        where TOut : class, IMessage<TOut>, new() => binder.AddMethod(MethodOf<TIn, TOut>(), (UnaryServerMethod<TIn, TOut>?)null);

    public virtual Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context) =>
        RunAsync(request, Call.Of(context));

    public virtual Task<GetPlanResponse> GetPlan(GetPlanRequest request, ServerCallContext context) => RunAsync(request, Call.Of(context));

    public virtual Task<ExplainResponse> Explain(ExplainRequest request, ServerCallContext context) => RunAsync(request, Call.Of(context));

    public virtual Task<ListLeasesResponse> ListLeases(ListLeasesRequest request, ServerCallContext context) =>
        RunAsync(request, Call.Of(context));

    public virtual Task<RevokeLeasesResponse> RevokeLeases(RevokeLeasesRequest request, ServerCallContext context) =>
        RunAsync(request, Call.Of(context));

    public virtual Task<SetPoolCapacityResponse> SetPoolCapacity(SetPoolCapacityRequest request, ServerCallContext context) =>
        RunAsync(request, Call.Of(context));

    public virtual Task<GetTrafficResponse> GetTraffic(GetTrafficRequest request, ServerCallContext context) =>
        RunAsync(request, Call.Of(context));

    public Task<GetStatusResponse> RunAsync(GetStatusRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, (domain, _, _) => StatusCalls.GetStatusAsync(domain, router, call));

    public Task<GetPlanResponse> RunAsync(GetPlanRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, (domain, _, _) => PlanCalls.GetAsync(domain, request.Version));

    public Task<ApplyPlanResponse> RunAsync(ApplyPlanRequest request, Call call) =>
        _plans.ApplyAsync(request, call, here => RouteAsync(request, request.Domain, call, (domain, _, _) => here(domain)));

    public Task<ExplainResponse> RunAsync(ExplainRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, (domain, _, _) => StatusCalls.ExplainAsync(domain, request.RequestType));

    public Task<ListLeasesResponse> RunAsync(ListLeasesRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, (domain, _, _) => LeaseCalls.ListAsync(domain, request));

    public Task<RevokeLeasesResponse> RunAsync(RevokeLeasesRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, LeaseCalls.RevokeAsync);

    public Task<SetPoolCapacityResponse> RunAsync(SetPoolCapacityRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, LeaseCalls.SetCapacityAsync);

    public Task<GetTrafficResponse> RunAsync(GetTrafficRequest request, Call call) =>
        RouteAsync(request, request.Domain, call, (domain, _, _) => StatusCalls.GetTrafficAsync(domain));

    private static Method<TIn, TOut> MethodOf<TIn, TOut>()
        where TIn : class, IMessage<TIn>, new()
        where TOut : class, IMessage<TOut>, new() => Methods.Of<TIn, TOut>(Descriptor, Methods.MarshallerOf<TOut>());

    private Task<TOut> RouteAsync<TIn, TOut>(TIn request, string domain, Call call, Func<Domain, TIn, Call, Task<TOut>> here)
        where TIn : class, IMessage<TIn>, new()
        where TOut : class, IMessage<TOut>, new() =>
        router.CallAsync(router.Find(domain, call.Http), MethodOf<TIn, TOut>(), request, call, here);
}
