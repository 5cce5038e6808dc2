using Admission.V1;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>
/// The gRPC entry points of the OperatorService. It does not derive from the generated base class, because it must leave ApplyPlan to
/// <see cref="ApplyPlanGrpcService"/>.
/// </summary>
/// <remarks>ASP.NET Core finds each call's method by its name, and requires it to be virtual.</remarks>
[BindServiceMethod(typeof(OperatorGrpcService), nameof(BindService))]
internal class OperatorGrpcService(
    StatusHandlers status,
    PlanHandlers plans,
    ExplainHandler explain,
    LeaseHandlers leases,
    CapacityHandler capacity,
    LinkStateHandler links)
{
    /// <summary>gRPC reflection looks for this property.</summary>
    public static ServiceDescriptor Descriptor => OperatorService.Descriptor;

    /// <summary>Lists the calls. ASP.NET Core passes no instance, and ignores the handlers.</summary>
    public static void BindService(ServiceBinderBase binder, OperatorGrpcService? _)
    {
        binder.AddUnary(GrpcMethods.ForOperatorCall<GetStatusRequest, GetStatusResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<GetPlanRequest, GetPlanResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<ExplainRequest, ExplainResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<ListLeasesRequest, ListLeasesResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<GetLeaseRequest, GetLeaseResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<SetLinkStateRequest, SetLinkStateResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<RevokeLeasesRequest, RevokeLeasesResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<SetPoolCapacityRequest, SetPoolCapacityResponse>());
        binder.AddUnary(GrpcMethods.ForOperatorCall<GetTrafficRequest, GetTrafficResponse>());
    }

    public virtual Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context) =>
        status.GetStatusAsync(request, CallContext.From(context));

    public virtual Task<GetPlanResponse> GetPlan(GetPlanRequest request, ServerCallContext context) =>
        plans.GetPlanAsync(request, CallContext.From(context));

    public virtual Task<ExplainResponse> Explain(ExplainRequest request, ServerCallContext context) =>
        explain.ExplainAsync(request, CallContext.From(context));

    public virtual Task<ListLeasesResponse> ListLeases(ListLeasesRequest request, ServerCallContext context) =>
        leases.ListLeasesAsync(request, CallContext.From(context));

    public virtual Task<GetLeaseResponse> GetLease(GetLeaseRequest request, ServerCallContext context) =>
        leases.GetLeaseAsync(request, CallContext.From(context));

    public virtual Task<SetLinkStateResponse> SetLinkState(SetLinkStateRequest request, ServerCallContext context) =>
        links.SetLinkStateAsync(request, CallContext.From(context));

    public virtual Task<RevokeLeasesResponse> RevokeLeases(RevokeLeasesRequest request, ServerCallContext context) =>
        leases.RevokeLeasesAsync(request, CallContext.From(context));

    public virtual Task<SetPoolCapacityResponse> SetPoolCapacity(SetPoolCapacityRequest request, ServerCallContext context) =>
        capacity.SetPoolCapacityAsync(request, CallContext.From(context));

    public virtual Task<GetTrafficResponse> GetTraffic(GetTrafficRequest request, ServerCallContext context) =>
        status.GetTrafficAsync(request, CallContext.From(context));
}
