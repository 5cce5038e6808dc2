using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>Registers and maps the gRPC services: ours, health and reflection.</summary>
internal static class GrpcApi
{
    /// <summary>The largest plan, and room for the other fields of its message.</summary>
    public const int MaxPlanMessageBytes = FileLimits.MaxBytes + ApiLimits.MaxMessageBytes;

    public static void AddGrpcApi(this IServiceCollection services)
    {
        // Unless they are registered, gRPC makes a new instance for each call.
        services.AddSingleton<AdmissionGrpcService>();
        services.AddSingleton<OperatorGrpcService>();
        services.AddSingleton<ApplyPlanGrpcService>();

        services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = ApiLimits.MaxMessageBytes)
            .AddServiceOptions<ApplyPlanGrpcService>(grpc => grpc.MaxReceiveMessageSize = MaxPlanMessageBytes);
        services.AddReflection();
        services.AddGrpcHealthChecks(health =>
        {
            health.Services.Map(AdmissionService.Descriptor.FullName, _ => true);
            health.Services.Map(OperatorService.Descriptor.FullName, _ => true);
        });
    }

    public static void MapGrpcApi(this WebApplication app)
    {
        app.MapGrpcService<AdmissionGrpcService>().Add(ApplyPolicyOfCall);
        app.MapGrpcService<OperatorGrpcService>().Add(ApplyPolicyOfCall);
        app.MapGrpcService<ApplyPlanGrpcService>().Add(ApplyPolicyOfCall);
        app.MapGrpcHealthChecksService().Add(ApplyPolicyOfHealthCall);
        app.MapGrpcReflectionService().Add(new EndpointPolicy(RoleRequirement.Viewer, CallKind.Reflection).ApplyTo);
    }

    private static void ApplyPolicyOfCall(EndpointBuilder endpoint)
    {
        if (FindMethod(endpoint) is { } method)
        {
            EndpointPolicy.ForCall(method.Name).ApplyTo(endpoint);
        }
        else
        {
            // This is the endpoint that answers "unimplemented" to any other call.
            EndpointPolicy.Open.ApplyTo(endpoint);
        }
    }

    /// <summary>Anyone may check health. A watch stays open, so watches are limited in number.</summary>
    private static void ApplyPolicyOfHealthCall(EndpointBuilder endpoint)
    {
        var isWatch = FindMethod(endpoint) is { Type: not MethodType.Unary };
        var kind = isWatch ? CallKind.HealthWatch : CallKind.Unlimited;
        new EndpointPolicy(RoleRequirement.None, kind).ApplyTo(endpoint);
    }

    private static IMethod? FindMethod(EndpointBuilder endpoint) => endpoint.Metadata.OfType<GrpcMethodMetadata>().FirstOrDefault()?.Method;
}
