using AdmissionControl.Formats;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Server;

/// <summary>Makes the documented limit on each gRPC call's messages the only one.</summary>
internal static class GrpcLimits
{
    /// <summary>The largest plan, and room for the other fields of its message.</summary>
    public const int MaxPlanMessageBytes = FileLimits.MaxBytes + ApiLimits.MaxMessageBytes;

    public static void AddGrpcWithLimits(this IServiceCollection services) =>
        services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = ApiLimits.MaxMessageBytes)
            .AddServiceOptions<ApplyPlanApi>(grpc => grpc.MaxReceiveMessageSize = MaxPlanMessageBytes);
}
