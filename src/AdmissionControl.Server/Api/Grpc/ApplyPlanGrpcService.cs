using Admission.V1;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>
/// The gRPC entry point of OperatorService.ApplyPlan. It has a class of its own because gRPC sets the limit on message size for each
/// class, and no other call should accept messages as large as a plan.
/// </summary>
[BindServiceMethod(typeof(ApplyPlanGrpcService), nameof(BindService))]
internal class ApplyPlanGrpcService(PlanHandlers plans)
{
    public static void BindService(ServiceBinderBase binder, ApplyPlanGrpcService? _)
    {
        binder.AddUnary(GrpcMethods.ForOperatorCall<ApplyPlanRequest, ApplyPlanResponse>());
    }

    public virtual Task<ApplyPlanResponse> ApplyPlan(ApplyPlanRequest request, ServerCallContext context) =>
        plans.ApplyPlanAsync(request, CallContext.From(context));
}
