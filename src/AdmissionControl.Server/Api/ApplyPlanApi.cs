using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>The call ApplyPlan. gRPC limits the size of messages by class, and this call alone takes large ones.</summary>
[BindServiceMethod(typeof(ApplyPlanApi), nameof(BindService))]
internal class ApplyPlanApi(OperatorApi operators)
{
    /// <summary>ASP.NET Core passes no instance, and finds each handler by the name of its call.</summary>
    public static void BindService(ServiceBinderBase binder, ApplyPlanApi? _) =>
        OperatorApi.Bind<ApplyPlanRequest, ApplyPlanResponse>(binder);

    public virtual Task<ApplyPlanResponse> ApplyPlan(ApplyPlanRequest request, ServerCallContext context) =>
        operators.RunAsync(request, Call.Of(context));
}
